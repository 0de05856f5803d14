"""Times the solver beside Dynare 5 on Octave, in one run, and shows how cost grows.

    python benchmarks/against_dynare.py

Needs Debian's `dynare` package. Both sides use one BLAS thread, and read the same files. With
`--checks`, it only measures what the solver's checks of itself cost, which needs no Dynare.
"""

import argparse
import itertools
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest import mock

import dsge_widgets as dw

DATA = Path(__file__).parent.parent / "tests" / "data"
RECURSIVE = (DATA / "models" / "recursive_volatility.mod").read_text(encoding="utf-8")
COUNTRIES = (DATA / "as_written" / "countries.mod").read_text(encoding="utf-8")
RESOLVE = "[dr, info] = resol(0, M_, options_, oo_); assert(info(1) == 0)"
SIMULATE = "y = simult_(M_, options_, oo_.dr.ys, oo_.dr, randn(10000, M_.exo_nbr), 3)"


def dynare_seconds(text: str, order: int, statement: str, runs: int) -> float:
    """The median time of an Octave statement, once Dynare has solved the model."""
    options = f"order={order}, irf=0, nomoments, noprint, nograph" + ", pruning" * (order < 4)
    script = (
        f"dynare timed nolog; taken = zeros({runs}, 1); for run = 1:{runs}; started = tic;"
        f" {statement}; taken(run) = toc(started); end; printf('\\n%g', median(taken));"
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "timed.mod").write_text(f"{text}\nstoch_simul({options});\n", encoding="utf-8")
        command = ["octave", "--no-gui", "--quiet", "--eval", script]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"Dynare failed:\n{done.stdout[-500:]}\n{done.stderr[-500:]}")
    return float(done.stdout.split()[-1])


def seconds(task: Callable[[], object]) -> float:
    """The median of at least five runs, after one that builds the index tables."""
    task()
    taken: list[float] = []
    while len(taken) < 5 or sum(taken) < 0.5:
        started = time.perf_counter()
        task()
        taken.append(time.perf_counter() - started)
    return statistics.median(taken)


def megabytes(task: Callable[[], object]) -> float:
    """The most memory that the task allocates at once."""
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def resolving(text: str, order: int) -> Callable[[], object]:
    """Each call has a new γ, so no answer can be reused."""
    model, steps = dw.parse(text), itertools.count(1)
    gamma = model.parameters["gamma"]
    return lambda: model.calibrate(gamma=gamma + next(steps) * 1e-4).solve(order)


def simulating(periods: int) -> Callable[[], object]:
    solution = dw.parse(RECURSIVE).solve(3)
    return lambda: solution.simulate(periods=periods, seed=0)


def compare() -> None:
    print("| Work | Ours, ms | Dynare, ms | Ratio | Target |\n| --- | ---: | ---: | ---: | ---: |")
    work = [
        (f"Re-solve `recursive_volatility`, order {k}", RECURSIVE, k, RESOLVE, target)
        for k, target in enumerate([5, 5, 100, 30, 30], start=1)
    ]
    work.append(("10,000 pruned periods, order 3", RECURSIVE, 3, SIMULATE, 100))
    work.append(("Re-solve `countries`, order 3", COUNTRIES, 3, RESOLVE, 2))
    for name, text, order, statement, target in work:
        ours = seconds(resolving(text, order) if statement == RESOLVE else simulating(10_000))
        theirs = dynare_seconds(text, order, statement, 21 if ours < 1e-3 else 5)
        print(
            f"| {name} | {1e3 * ours:.2f} | {1e3 * theirs:.1f} | {theirs / ours:.0f} | {target} |"
        )


def unchecked() -> ExitStack:
    """While this is open, every check passes without being made."""
    passed, stack = SimpleNamespace(are_rounding=lambda economy: True), ExitStack()
    for name, answer in {
        "solvers.perturbation.first_order.passes_spot_check": lambda system, slopes: True,
        "solvers.perturbation.higher_orders.HigherOrders.check": lambda solver: passed,
        "solvers.algebra.lyapunov._holds": lambda variance, motion, source: True,
        "analysis.filters.LinearFilter._cannot_cancel": True,
    }.items():
        stack.enter_context(mock.patch(f"dsge_widgets.{name}", answer))
    return stack


def checks() -> None:
    """Runs with and without the checks take turns, so that a busy machine slows both alike."""
    print("| Work | Checks' share of the time, % | Target |\n| --- | ---: | ---: |")
    tasks = {f"Re-solve, order {k}": resolving(RECURSIVE, k) for k in (1, 2, 3, 5)}
    solve: Any = resolving(RECURSIVE, 3)
    tasks["Re-solve with a response, order 3"] = lambda: solve().irf("e_a")
    tasks["Re-solve with moments, order 3"] = lambda: solve().moments()
    tasks["Re-solve `countries`, order 3"] = resolving(COUNTRIES, 3)
    for name, task in tasks.items():
        runs = max(1, round(0.02 / seconds(task)))
        shares = []
        for _ in range(21):
            whole = timeit.timeit(task, number=runs, timer=time.process_time)
            with unchecked():
                shares.append(1 - timeit.timeit(task, number=runs, timer=time.process_time) / whole)
        print(f"| {name} | {100 * statistics.median(shares):.0f} | 10 |")


def growth() -> None:
    print("| Countries | States | Order 3, ms | Times N = 1 | MB |\n|" + " ---: |" * 5)
    base = None
    for n in range(1, 11):
        task = resolving(COUNTRIES.replace("N = 10", f"N = {n}"), 3)
        memory, taken = megabytes(task), seconds(task)
        base = base or taken
        print(f"| {n} | {2 * n} | {1e3 * taken:.1f} | {taken / base:.1f} | {memory:.1f} |")
    short, long = simulating(10_000), simulating(100_000)
    print(
        f"\nTen times the periods: {seconds(long) / seconds(short):.1f} times the time and"
        f" {megabytes(long) / megabytes(short):.1f} times the memory ({megabytes(long):.0f} MB)."
    )


def others() -> None:
    growth, volatile = dw.load("growth"), dw.load("recursive_volatility")
    tasks = {
        "Global solution of `growth`": lambda: growth.calibrate().solve(method="global"),
        "Second-order kernel, 500 lags": lambda: volatile.solve(2).kernel(
            "k", "e_a", "e_s", lags=500
        ),
        "Re-solve with moments, order 3": lambda: volatile.calibrate().solve(3).moments(),
        "Re-solve, log-normal": lambda: volatile.calibrate().solve(method="lognormal"),
    }
    base = seconds(resolving(RECURSIVE, 3))
    print("| Work | ms | Order-3 re-solves |\n| --- | ---: | ---: |")
    for name, task in tasks.items():
        taken = seconds(task)
        print(f"| {name} | {1e3 * taken:.1f} | {taken / base:.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--checks", action="store_true", help="only the cost of the checks")
    only_checks = parser.parse_args().checks
    if not only_checks and not shutil.which("octave"):
        sys.exit("This needs Dynare on Octave. On Debian: apt-get install dynare")
    # NumPy reads these when it is first imported, which `import dsge_widgets` does not do.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    for table in [checks] if only_checks else [compare, checks, growth, others]:
        table()
        print(flush=True)


if __name__ == "__main__":
    main()
