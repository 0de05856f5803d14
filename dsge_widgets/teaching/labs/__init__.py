"""The checks of the labs, in which a student writes a method one function at a time.

>>> lab = Lab("pruning", globals())
>>> lab.check("productivity")
Step 1, `productivity`, is not written yet. Write it in its cell, run that, and check again.
"""

from .checking import Lab

__all__ = ["Lab"]
