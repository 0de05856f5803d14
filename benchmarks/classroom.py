"""A class on one `dsge-widgets serve`, over loopback: forked kernels beside ordinary ones.

Visitors arrive together, each with a kernel, and send the messages that a browser sends when a
slider moves. They are not browsers, so that the server is measured and not 30 copies of Chromium.
Latency runs from the message to the kernel's last answer; the repaint comes on top of it.

For a full hall, add `--visitors 100 --forked-only`.
"""

import argparse
import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support import servers
from support.clients import Client

MEGABYTE = 1e6
MOST_VISITORS, MOST_SECONDS = 200, 300
LAST_READY = "Page ready, all arriving at once: last, s"
PRIVATE = "Private memory of a kernel: mean, MB"
FAULTS = ("Errors", "Settings mixed up", "Kernels left")


class Student:
    """A visitor who moves the page's first continuous slider to random places."""

    def __init__(self, server, page, seed):
        self.random = random.Random(seed)
        start = time.perf_counter()
        self.client = Client(server.url, seconds=MOST_SECONDS).open(page)
        self.slider, self.low, self.high = self.client.first_slider()
        self.seconds_to_open = time.perf_counter() - start
        self.value = None

    def work(self, seconds, mean_pause):
        """The latency of each move made in this time, in milliseconds."""
        latencies, end = [], time.perf_counter() + seconds
        while time.perf_counter() < end:
            time.sleep(self.random.uniform(0, 2 * mean_pause))
            self.value = self.random.uniform(self.low, self.high)
            start = time.perf_counter()
            if not self.client.set(self.slider, value=self.value):
                raise RuntimeError("A move changed nothing on the page.")
            latencies.append(1000 * (time.perf_counter() - start))
        return latencies

    def sees_own_setting(self):
        return self.client.widgets()[self.slider]["value"] == self.value


def together(action, items, errors):
    """Do something for all items at once. What fails is added to `errors` and left out."""
    with ThreadPoolExecutor(max(1, len(items))) as pool:
        futures = [pool.submit(action, item) for item in items]
    errors += [future.exception() for future in futures if future.exception()]
    return [future.result() for future in futures if not future.exception()]


def processes(server):
    return [server.process, *server.warm_parents(), *server.kernels()]


def cpu_seconds(server):
    return sum(sum(process.cpu_times()[:2]) for process in processes(server))


def total_megabytes(server):
    """Where the system tells it, memory that processes share is divided among them."""
    memories = [process.memory_full_info() for process in processes(server)]
    return sum(getattr(memory, "pss", memory.rss) for memory in memories) / MEGABYTE


def measure(options, *flags):
    """One class, from its arrival until it has left."""
    count, page, errors, figures = options.visitors, options.page, [], {}
    with servers.serve("--max-visitors", count, *flags) as server:
        server.wait_until_warm()
        alone = Student(server, page, seed=0)
        alone.client.leave()
        figures["Page ready, alone, s"] = alone.seconds_to_open
        empty, before = total_megabytes(server), cpu_seconds(server)

        students = together(lambda seed: Student(server, page, seed), range(count), errors)
        if not students:
            raise errors[0]
        opened = [student.seconds_to_open for student in students]
        figures["Page ready, all arriving at once: median, s"] = np.median(opened)
        figures[LAST_READY] = max(opened)
        figures["Visitors who saw the queue"] = sum(
            "course_waiting?.(" in student.client.html for student in students
        )
        figures["CPU time to open a page, s"] = (cpu_seconds(server) - before) / len(students)

        before = cpu_seconds(server)
        runs = together(lambda one: one.work(options.seconds, options.pause), students, errors)
        latencies = np.concatenate(runs)
        figures["Moves"] = len(latencies)
        figures["Latency: median, ms"] = np.median(latencies)
        figures["Latency: 95th percentile, ms"] = np.percentile(latencies, 95)
        figures["CPU time of a move, ms"] = 1000 * (cpu_seconds(server) - before) / len(latencies)

        private = [kernel.memory_full_info().uss for kernel in server.kernels()]
        figures[PRIVATE] = np.mean(private) / MEGABYTE
        figures["Memory with no visitor, MB"] = empty
        figures["Memory with the class, MB"] = full = total_megabytes(server)
        figures["Memory that a page adds, MB"] = (full - empty) / len(students)

        own = together(Student.sees_own_setting, students, errors)
        together(lambda student: student.client.leave(), students, errors)
        figures |= zip(FAULTS, (len(errors), own.count(False), len(server.kernels())))
        for complaint in [*map(repr, errors), *server.log.splitlines()[2:]]:
            print(complaint, file=sys.stderr)
    return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=10, help="how long they move sliders")
    parser.add_argument("--pause", type=float, default=3, help="mean seconds between two moves")
    parser.add_argument("--page", default="09_explorer.ipynb")
    parser.add_argument("--forked-only", action="store_true")
    options = parser.parse_args()
    if not (0 < options.visitors <= MOST_VISITORS and 0 < options.seconds <= MOST_SECONDS):
        parser.error(f"take 1 to {MOST_VISITORS} visitors, for up to {MOST_SECONDS} seconds")

    runs = {"forked": measure(options)}
    if not options.forked_only:
        runs["ordinary"] = measure(options, "--no-fork")
    title = f"{options.visitors} visitors on {options.page}"
    print(f"{title:46}", *(f"{name:>9}" for name in runs))
    for label in runs["forked"]:
        print(f"{label:46}", *(f"{run[label]:9.4g}" for run in runs.values()))
    if not options.forked_only:
        forked, ordinary = runs.values()
        sooner = ordinary[LAST_READY] / forked[LAST_READY]
        print(f"The class is ready {sooner:.1f} times as soon (target: at least 3).")
        share = forked[PRIVATE] / ordinary[PRIVATE]
        print(f"A visitor costs {share:.0%} of the private memory (target: at most 60%).")
    return int(any(run[fault] for run in runs.values() for fault in FAULTS))


if __name__ == "__main__":
    sys.exit(main())
