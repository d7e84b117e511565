"""Cuts every search short once it has a plan, in each Python that has this folder on its path.

A time limit alone would not do: on a busy machine it could end a search before its first plan.
"""

import threading
from contextlib import suppress

SECONDS = 0.2


def shortened(answer):
    """Return `malbp.solving.questions.answer`, stopped early."""

    def short_answer(line, settings, session, explain):
        over = threading.Event()

        def watch():
            over.wait(SECONDS)
            while not over.wait(0.02):
                if session.findings or session.leading:
                    session.budget.stop()

        threading.Thread(target=watch, daemon=True).start()
        try:
            answer(line, settings, session, explain)
        finally:
            over.set()

    return short_answer


if __name__ == "sitecustomize":
    with suppress(ImportError):
        import malbp.solving.questions

        malbp.solving.questions.answer = shortened(malbp.solving.questions.answer)
