"""The parts of a lesson: predictions, exercises, and US data to set beside a model.

>>> growth = dw.load("growth")
>>> dw.teaching.predict("Risk makes capital…", ["rise", "fall"], answer="rise")
>>> dw.teaching.exercise(lambda: 100 * growth.solve(2).moments()["std"]["k"], unit="%")
"""

from .choices import choose, spot_fault
from .derivations import derive
from .evidence import moments_beside_data, observed_returns, us_data
from .exercises import Exercise
from .predictions import predict
from .quantities import exercise, find_setting

__all__ = [
    "Exercise",
    "choose",
    "derive",
    "exercise",
    "find_setting",
    "moments_beside_data",
    "observed_returns",
    "predict",
    "spot_fault",
    "us_data",
]
