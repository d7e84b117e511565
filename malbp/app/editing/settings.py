"""Typing into a field. The text is kept whether or not it can be read."""

from collections.abc import Mapping

from malbp.app.derived import settings
from malbp.app.derived.settings import MIX, TIMES, TYPED_IN
from malbp.app.derived.work import Work
from malbp.app.fields import Fields
from malbp.app.stored.state import State


def form_of(work: Work) -> dict[str, str]:
    """Return each field as it was typed, or else as the file has it."""
    return settings.form_of(work.derived.untyped, work.state.settings)


def with_setting(work: Work, fields: Fields) -> State:
    """With no value, the field goes back to what the file says."""
    typed = work.state.settings
    if "value" in fields.values and not fields.has("value"):
        gone = fields.one_of("field", {*typed, *form_of(work)})
        return work.state.replace(settings={f: t for f, t in typed.items() if f != gone})
    return with_typed(work, {fields.one_of("field", form_of(work)): fields.text("value").strip()})


def with_typed(work: Work, texts: Mapping[str, str]) -> State:
    form, typed = form_of(work), dict(work.state.settings)
    if "flow" in texts:  # so that the drift on show outlasts a look at another movement
        texts = {"drift": form["drift"], **texts}
    if any(field.startswith(MIX) for field in texts):  # the others are on the same scale
        typed |= {field: text for field, text in form.items() if field.startswith(MIX)}
    if "unit" in texts:  # it says what the times typed so far were in, too
        typed |= {TYPED_IN + field: texts["unit"] for field in TIMES if TYPED_IN + field in typed}
    units = {TYPED_IN + field: work.line.unit for field in TIMES if field in texts}
    return work.state.replace(settings=typed | dict(texts) | units)
