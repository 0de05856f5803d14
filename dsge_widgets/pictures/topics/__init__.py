"""The kinds of view, one to a file.

Each file has a `Topic` that turns a `Calculation` into a `Picture`, and the functions that compute
its numbers. Those use only the public API, NumPy and pandas, as the reader is shown their bodies.
"""

from ...api.model import Model
from ..calculation import Topic
from ..settings import Setting
from .accuracy import Accuracy
from .conditional_prices import ConditionalPrices
from .distribution import Distribution
from .equations import Equations
from .euler_errors import EulerErrors
from .explosions import Explosions
from .fixed_points import FixedPoints
from .kernels import Kernels
from .moments import Moments
from .parts import Parts
from .policy import Policy
from .premia import Premia
from .responses import Responses
from .roots import Roots
from .rule import Rule
from .sequence import TwoShocks
from .simulation import Simulation
from .variance_decomposition import VarianceDecomposition
from .welfare import Welfare
from .yield_curve import YieldCurve

# Each is a function of `dw.views`. Those with a `tab` are the explorer's tabs, in this order.
TOPICS: list[Topic] = [
    Responses(summary=True),
    Parts(),
    TwoShocks(),
    Policy(),
    Accuracy(),
    FixedPoints(),
    Simulation(),
    Explosions(),
    Distribution(),
    VarianceDecomposition(),
    Kernels(),
    EulerErrors(),
    Premia(),
    ConditionalPrices(),
    YieldCurve(),
    Welfare(),
    Roots(),
    Equations(),
    Rule(),
    Moments(),
]


def for_explorer() -> list[Topic]:
    return [topic for topic in TOPICS if topic.tab]


def own_settings(model: Model) -> dict[str, Setting]:
    """The settings that the topics declare for themselves."""
    return {key: setting for topic in TOPICS for key, setting in topic.settings(model).items()}
