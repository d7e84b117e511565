"""Fills a template from assets/ and writes it as one self-contained file."""

from os import PathLike
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from malbp.io.atomic import write_text


def write_page(template: str, path: str | PathLike[str], **context: Any) -> None:
    """Write a page. Its styles and scripts are included as templates, so it needs no other file."""
    environment = Environment(
        loader=PackageLoader("malbp.report.page", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # Without `default`, NumPy numbers in a user's line could not be written.
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "default": float}
    write_text(path, environment.get_template(template).render(context))
