"""`malbp app`."""

import threading
import warnings
import webbrowser
from contextlib import suppress
from pathlib import Path

import click

from malbp.cli.options import EXAMPLE_PREFIX
from malbp.cli.streams import say, show
from malbp.problem.errors import InputWarning


@click.command()
@click.argument("file", required=False)
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="By default a free one."
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def app(file: str | None, port: int, no_browser: bool) -> None:
    """Balance, edit and compare plans in the browser.

    FILE is a line, a plan, a project or example:NAME. Without it, the app goes on with your latest
    work. Every change is kept as it is made. The app runs on this computer only; Ctrl-C ends it.
    """
    from malbp.app.desk import Desk
    from malbp.app.files import opening
    from malbp.app.server.running import Server
    from malbp.app.stored.library import Library
    from malbp.io.files.source import read_bytes

    warnings.simplefilter("ignore", InputWarning)  # the page shows them
    desk = Desk(Library())
    server = Server(desk, port)
    if file is None:
        desk.resume_latest()
    elif file.startswith(EXAMPLE_PREFIX):
        opening.open_example(desk, file.removeprefix(EXAMPLE_PREFIX))
    else:
        name = Path(file).name.encode(errors="replace").decode()
        opening.open_file(desk, None, name, read_bytes(file))
    desk.warming.start()
    show(f"{server.address}\n")
    say("The app runs at that address for as long as this window is open. Ctrl-C ends it.")
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run()
