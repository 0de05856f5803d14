"""Questions for a lesson: a prediction before a chart, and an exercise that checks a number.

>>> growth = dw.load("growth")
>>> dw.teaching.predict("Risk makes capital…", ["rise", "fall"], answer="rise")
>>> dw.teaching.exercise(lambda: 100 * growth.solve(2).moments()["std"]["k"], unit="%")
"""

from .exercises import Exercise, exercise
from .predictions import predict

__all__ = ["Exercise", "exercise", "predict"]
