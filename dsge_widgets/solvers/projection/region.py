"""The former name of `collocation.solve_globally`."""

from .collocation import solve_globally as solve_on_region

__all__ = ["solve_on_region"]
