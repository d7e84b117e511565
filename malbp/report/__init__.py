"""Reports of a result: a page to look at and a workbook to edit."""

from malbp.report.page.result import write_html
from malbp.report.workbook.result import write_xlsx

__all__ = ["write_html", "write_xlsx"]
