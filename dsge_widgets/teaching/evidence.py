"""What the models are meant to explain: US business cycles, and the returns on stocks and bills."""

from importlib.resources import files

import numpy as np
import pandas as pd

from ..analysis.samples import hp_cycle
from ..api.solution import Solution
from ..errors import ArgumentError, MethodError, finite, position
from .formulas import evaluate

_TRENDING = ("output", "consumption", "investment", "government")
_SAMPLES = 200
_BURN_IN = 400


def us_data() -> pd.DataFrame:
    """US quarterly series from 1959Q1 to 2009Q3: statsmodels' `macrodata`, in the public domain.

    `output`, `consumption`, `investment` and (federal) `government` are in billions of 2005
    dollars a year. `prices` is the CPI, `bill_rate` is in percent a year, `unemployment` in
    percent and `population` in millions.
    """
    with (files(__package__) / "data" / "us_quarterly.csv").open("rb") as file:
        table = pd.read_csv(file, index_col="quarter")
    table.index = pd.PeriodIndex(table.index, freq="Q")
    table.attrs["source"] = "FRED and the Bureau of Labor Statistics, by way of statsmodels"
    return table


def observed_returns() -> pd.Series:
    """Mean real returns in the US over 1889–1978 (Mehra and Prescott 1985), as fractions a year.

    They are round figures: about 7% on the S&P 500, and under 1% on short debt.
    """
    returns = pd.Series(
        {"stock_return": 0.07, "risk_free_rate": 0.01, "risk_premium": 0.06}, name="observed"
    )
    returns.attrs["source"] = "Mehra and Prescott (1985), to the nearest percentage point"
    return returns


def _in_model_units() -> pd.DataFrame:
    """Logs per head, and log rates a quarter, from 1959Q2."""
    data = us_data()
    logs = np.log(data[list(_TRENDING)].div(data["population"], axis=0))
    inflation, bill = np.log(data["prices"]).diff(), np.log1p(data["bill_rate"] / 400)
    rates = {"inflation": inflation, "nominal_rate": bill, "real_rate": bill - inflation}
    return logs.join(logs.diff().add_suffix("_growth")).assign(**rates).iloc[1:]


def _statistics(series: np.ndarray, first: str, smoothing: float | None) -> dict[str, np.ndarray]:
    """The statistics of each sample in (series, period, sample), averaged over the samples."""
    found = {}
    if smoothing is None:
        found["mean, %"] = 100 * series.mean(axis=1)
    else:
        series = hp_cycle(series, finite(smoothing, "hp_filter"))
    x = series - series.mean(axis=1, keepdims=True)
    deviation = x.std(axis=1, ddof=1)
    moves = np.where(deviation > 1e-10, deviation, np.nan)  # Rounding noise has no correlation.
    scaled = x / moves[:, None] / np.sqrt(x.shape[1] - 1)
    found["s.d., %"] = 100 * np.nan_to_num(moves)
    found[f"corr. with {first}"] = (scaled * scaled[0]).sum(axis=1)
    found["autocorrelation"] = (scaled[:, 1:] * scaled[:, :-1]).sum(axis=1)
    return {name: values.mean(axis=1) for name, values in found.items()}


def moments_beside_data(
    solution: Solution, *, hp_filter: float | None = 1600, seed: int = 0, **series: str
) -> pd.DataFrame:
    """A quarterly model's moments beside those of `us_data`, under the same filter.

    >>> moments_beside_data(solution, output="y", investment="log(exp(y) - exp(c))")

    Each keyword names a series, and gives the variable or formula that stands for it. `output`,
    `consumption`, `investment` and `government` are logs per head. Each of these with `_growth`,
    `inflation`, `nominal_rate` and `real_rate` are log rates a quarter, and may be compared
    unfiltered, means included, with `hp_filter=None`. Correlations are with the first series.
    The model's figures are averages over 200 simulated samples as long as the data.
    """
    data = _in_model_units()
    if not series:
        raise ArgumentError('Name the variable that stands for a series, as in `output="y"`.')
    for name in series:
        position(name, data.columns, "series")
        if hp_filter is None and name in _TRENDING:
            raise ArgumentError(f"`{name}` has a trend. Filter it, or compare `{name}_growth`.")
    if solution.model.periods_per_year not in (4, None):
        raise ArgumentError("The data are quarterly, and this model is not.")
    paths = solution.simulate_many(_SAMPLES, _BURN_IN + len(data), seed=seed)
    values = dict(zip(paths.variables, paths.values[:, _BURN_IN:]))
    simulated = np.array([evaluate(str(formula), values) for formula in series.values()])
    for formula, path in zip(series.values(), simulated):
        if not np.isfinite(path).all():
            raise MethodError(f"`{formula}` has no value on some simulated paths.")
    labels = [name.replace("_", " ") for name in series]
    observed = _statistics(data[list(series)].to_numpy().T[:, :, None], labels[0], hp_filter)
    sources = {"US data": observed, solution.name: _statistics(simulated, labels[0], hp_filter)}
    columns = {(name, key): found[name] for name in observed for key, found in sources.items()}
    return pd.DataFrame(columns, labels)
