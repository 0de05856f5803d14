"""Short model texts for the reader's tests."""

from pathlib import Path

from dsge_widgets.dynare.calibration import Calibration
from dsge_widgets.dynare.reader import read_text

DATA = Path(__file__).parents[1] / "data"


def autoregression(before="", equation="x = a + b*x(-1) + e;", after=""):
    """`before` is on line 3, the equation on line 5 and `after` on line 8, if each is one line."""
    return (
        "var x; varexo e; parameters a b;\n"
        "a = 1; b = 0.5;\n"
        f"{before}\n"
        "model;\n"
        f"{equation}\n"
        "end;\n"
        "shocks; var e; stderr 0.1; end;\n"
        f"{after}\n"
    )


def calibration(text, **options):
    return Calibration(read_text(text, **options))


def steady_state(calibrated):
    economy = calibrated.economy
    return dict(zip(economy.structure.variables, economy.steady_state.tolist()))
