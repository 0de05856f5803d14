"""Re-solving on one BLAS thread against a thread a core, in one process and in many at once."""

import argparse
import multiprocessing
import os
import time
import warnings
from pathlib import Path
from statistics import median

import dsge_widgets as dw
from dsge_widgets.serving.config import BLAS_THREADS

COUNTRIES = Path(__file__).parents[1] / "tests" / "data" / "as_written" / "countries.mod"
CASES = [("recursive_volatility", 3), ("recursive_volatility", 5), (COUNTRIES, 3)]


def resolve_repeatedly(source, order, seconds, start_line, results):
    """Report the mean time of a re-solve, while all the other processes do the same."""
    warnings.simplefilter("ignore", dw.ModelWarning)
    model = dw.load(source)
    model.solve(order=order)
    start_line.wait()
    start, solves = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - start) < seconds:
        solves += 1
        model.calibrate(gamma=2 + solves / 1000).solve(order=order)
    results.put(elapsed / solves)


def milliseconds(source, order, processes, threads, seconds):
    # BLAS reads these when it is loaded, so each measurement needs new processes.
    os.environ.update(dict.fromkeys(BLAS_THREADS, str(threads)))
    context = multiprocessing.get_context("spawn")
    results = context.Queue()
    arguments = (source, order, seconds, context.Barrier(processes), results)
    workers = [
        context.Process(target=resolve_repeatedly, args=arguments, daemon=True)
        for _ in range(processes)
    ]
    for worker in workers:
        worker.start()
    times = [results.get(timeout=300) for _ in workers]
    for worker in workers:
        worker.join()
    return 1000 * median(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    parser.add_argument("--processes", type=int, default=6, help="how many count as many")
    parser.add_argument("--seconds", type=float, default=2, help="length of each measurement")
    options = parser.parse_args()
    several = f"{options.threads} threads"
    print(f"{'ms a re-solve':32}{'processes':>10}{'1 thread':>10}{several:>12}{'ratio':>7}")
    for source, order in CASES:
        for processes in (1, options.processes):
            one, many = (
                milliseconds(source, order, processes, threads, options.seconds)
                for threads in (1, options.threads)
            )
            case = f"{Path(source).stem}, order {order}"
            print(f"{case:32}{processes:10}{one:10.1f}{many:12.1f}{many / one:7.2f}", flush=True)


if __name__ == "__main__":
    main()
