"""Pictures of layouts, reductions and kernels, and the HTML report of a campaign."""

from layoutlab.pictures.canvas import check_picture_path
from layoutlab.pictures.kernel import plot_kernel
from layoutlab.pictures.layout import plot_layout
from layoutlab.pictures.reduction import plot_reduction
from layoutlab.pictures.report.page import write_report

__all__ = ["check_picture_path", "plot_kernel", "plot_layout", "plot_reduction", "write_report"]
