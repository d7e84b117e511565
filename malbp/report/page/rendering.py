"""Fills a template from assets/ and writes it as one self-contained file."""

import re
from functools import partial
from os import PathLike
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from malbp.io.files.atomic import write_text
from malbp.problem.messages import Wording, worded, worded_throughout
from malbp.report.figures import DISTANCE, SPREAD
from malbp.report.today import answer, floor, moves

_ASSETS = PackageLoader("malbp.report.page", "assets")
_IMPORT = re.compile(r'(?<= from ")\./([\w.]+)')


def write_page(
    template: str, script: str | None, path: str | PathLike[str], spell: Wording, **context: Any
) -> None:
    """Write a page that runs the module `script`, if any, on `data`, and needs no other file."""
    environment = Environment(
        loader=_ASSETS,
        autoescape=True,
        undefined=StrictUndefined,
        finalize=partial(worded, wording=spell),
    )
    environment.globals.update(
        SPREAD=SPREAD, DISTANCE=DISTANCE, answer=answer, floor=floor, moves=moves
    )
    # Without `default`, NumPy numbers in a user's line could not be written.
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "default": float}
    modules, needed = {}, [script] if script else []
    for name in needed:
        source = _ASSETS.get_source(environment, name)[0]
        needed += [other for other in _IMPORT.findall(source) if other not in needed]
        # A data URL has no folder, so "./x.js" becomes "x.js", which the page's import map names.
        address = quote(_IMPORT.sub(r"\1", source), safe=' !"$()*+,/:;=?@[]`{|}')
        modules[name] = f"data:text/javascript,{address}"
    context["data"] = worded_throughout(context["data"], spell)
    page = environment.get_template(template).render(context, script=script, modules=modules)
    write_text(path, page)
