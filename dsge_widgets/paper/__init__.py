"""A picture as a matplotlib figure, and as SVG, PDF or PNG. Nothing here uses pyplot."""

from .composition import FORMATS, figure, image

__all__ = ["FORMATS", "figure", "image"]
