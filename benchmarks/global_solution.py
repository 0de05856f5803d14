"""What a global solve costs after one slider step, in third-order re-solves of the default model.

    python benchmarks/global_solution.py

Each solve is of a new calibration, one step of one main slider from the last. Times are CPU times
with one BLAS thread. The run fails if a target is missed.
"""

import os

os.environ["OMP_NUM_THREADS"] = "1"

import itertools
import statistics
import sys
import time

import dsge_widgets as dw

DEFAULT, LONG_RUN = "recursive_volatility", "long_run_risk"
MOST_RESOLVES, MOST_FOR_LONG_RUN = 30, 2
STEPS = {"gamma": 0.5, "psi": 0.02, "phi": 0.001}


def slider_path(model: dw.Model) -> list[dict[str, float]]:
    """Three steps up on each slider in turn, and then back."""
    values, path = {name: model.parameters[name] for name in STEPS}, []
    for sign, name, _ in itertools.product((1, -1), STEPS, range(3)):
        values = {**values, name: values[name] + sign * STEPS[name]}
        path.append(values)
    return path


def seconds(model: dw.Model, values: dict[str, float], **options: object) -> float:
    start = time.process_time()
    model.calibrate(values).solve(**options)
    return time.process_time() - start


def main() -> None:
    default, long_run = dw.load(DEFAULT), dw.load(LONG_RUN)
    cases = [
        (default, {"order": 3}),
        (default, {"method": "global"}),
        (long_run, {"method": "global"}),
    ]
    times: list[list[float]] = [[] for _ in cases]
    for _ in range(3):  # In turns, so that a busy spell of the machine hits all three.
        for found, (model, options) in zip(times, cases):
            seconds(model, {}, **options)
            found += [seconds(model, values, **options) for values in slider_path(model)]
    third, first, second = map(statistics.median, times)
    print(f"{DEFAULT}, order 3: {1e3 * third:.2f} ms")
    print(f"{DEFAULT}, global: {1e3 * first:.1f} ms, or {first / third:.1f} of those", end=" ")
    print(f"(target {MOST_RESOLVES})")
    print(f"{LONG_RUN}, global: {1e3 * second:.1f} ms, or {second / first:.2f} of that", end=" ")
    print(f"(target {MOST_FOR_LONG_RUN})")
    sys.exit(first > MOST_RESOLVES * third or second > MOST_FOR_LONG_RUN * first)


if __name__ == "__main__":
    main()
