"""Reports of a result: a page, a workbook, data frames and plots."""

from malbp.report.notebook.frames import assignment_frame, change_frame, front_frame, schedule_frame
from malbp.report.notebook.front_plot import plot_front
from malbp.report.notebook.precedence_plot import plot_precedence
from malbp.report.notebook.worker_plots import plot_gantt, plot_yamazumi
from malbp.report.page.result import write_html
from malbp.report.page.summary import write_summary
from malbp.report.workbook.result import write_xlsx

__all__ = [
    "assignment_frame",
    "change_frame",
    "front_frame",
    "plot_front",
    "plot_gantt",
    "plot_precedence",
    "plot_yamazumi",
    "schedule_frame",
    "write_html",
    "write_summary",
    "write_xlsx",
]
