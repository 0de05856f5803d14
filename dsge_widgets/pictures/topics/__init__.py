"""The kinds of view, one to a file.

Each file has a `Topic` that turns a `Calculation` into a `Picture`, and the functions that compute
its numbers. Those use only the public API, NumPy and pandas, as the reader is shown their bodies.
"""

from ..calculation import Topic
from .distribution import Distribution
from .euler import EulerErrors
from .kernels import Kernels
from .parts import Parts
from .policy import Policy
from .prices import Premia, YieldCurve
from .responses import Responses
from .roots import Roots
from .sequence import TwoShocks
from .simulation import Simulation
from .tables import Equations, Moments, Rule


def for_explorer() -> list[Topic]:
    """The explorer's tabs, in order."""
    return [
        Responses(summary=True),
        Parts(),
        TwoShocks(),
        Policy(),
        Simulation(),
        Distribution(),
        Kernels(),
        EulerErrors(),
        Premia(),
        YieldCurve(),
        Roots(),
        Equations(),
        Rule(),
        Moments(),
    ]
