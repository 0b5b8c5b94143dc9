"""Pictures of layouts, reductions and kernels, and the HTML report of a campaign."""

from layoutlab.pictures.canvas import check_picture_path
from layoutlab.pictures.layout import plot_layout

__all__ = ["check_picture_path", "plot_layout"]
