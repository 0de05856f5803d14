"""Live charts: the explorer, and the views that it is made of."""

from . import views
from .explorer import explore

__all__ = ["explore", "views"]
