"""A class on one `dsge-widgets serve`, over loopback: latency, memory and errors.

Visitors arrive together, each with a kernel, and send the messages that a browser sends when a
slider moves. They are not browsers, so that the server is measured and not 30 copies of Chromium.
Latency runs from the message to the kernel's last answer; the repaint comes on top of it.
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


class Student:
    """A visitor who moves the page's first continuous slider to random places."""

    def __init__(self, server, page, seed):
        self.random = random.Random(seed)
        start = time.perf_counter()
        self.client = Client(server.url).open(page)
        self.slider, self.low, self.high = self.client.first_slider()
        self.seconds_to_open = time.perf_counter() - start
        self.value = None

    def work(self, seconds, mean_pause):
        """The latency of each move made in this time."""
        latencies, end = [], time.perf_counter() + seconds
        while time.perf_counter() < end:
            time.sleep(self.random.uniform(0, 2 * mean_pause))
            self.value = self.random.uniform(self.low, self.high)
            start = time.perf_counter()
            if not self.client.set(self.slider, value=self.value):
                raise RuntimeError("A move changed nothing on the page.")
            latencies.append(time.perf_counter() - start)
        return latencies

    def sees_own_setting(self):
        return self.client.widgets()[self.slider]["value"] == self.value


def together(action, items, errors):
    """Do something for all items at once. What fails is added to `errors` and left out."""
    with ThreadPoolExecutor(max(1, len(items))) as pool:
        futures = [pool.submit(action, item) for item in items]
    errors += [future.exception() for future in futures if future.exception()]
    return [future.result() for future in futures if not future.exception()]


def report_latency(label, students, seconds, mean_pause, errors):
    runs = together(lambda student: student.work(seconds, mean_pause), students, errors)
    latencies = 1000 * np.concatenate(runs)
    middle, slow = np.percentile(latencies, [50, 95])
    print(f"{label:36}{len(latencies):7}{middle:11.0f}{slow:9.0f}", flush=True)


def report_memory(server):
    kernels = [kernel.memory_full_info() for kernel in server.kernels()]
    own = server.process.memory_full_info()
    # Where the system tells it, memory that processes share is divided among them.
    total = sum(getattr(memory, "pss", memory.rss) for memory in [own, *kernels])
    print(
        f"Memory, MB: largest kernel {max(memory.rss for memory in kernels) / MEGABYTE:.0f}, "
        f"server {own.rss / MEGABYTE:.0f}, all together {total / MEGABYTE:.0f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=20, help="length of each phase")
    parser.add_argument("--page", default="09_explorer.ipynb")
    options = parser.parse_args()
    count, seconds, errors = options.visitors, options.seconds, []

    with servers.serve("--max-visitors", count) as server:
        print(f"{options.page:36}{'moves':>7}{'median ms':>11}{'95% ms':>9}")
        alone = Student(server, options.page, seed=0)
        report_latency("1 visitor", [alone], seconds / 4, 0.05, errors)
        alone.client.leave()

        students = together(lambda seed: Student(server, options.page, seed), range(count), errors)
        report_latency(f"{count} visitors, a move a second each", students, seconds, 1, errors)
        report_latency(f"{count} visitors, all without a pause", students, seconds, 0, errors)
        opened = [student.seconds_to_open for student in students]
        print(
            f"Page ready, s: alone {alone.seconds_to_open:.1f}; all arriving at once, "
            f"median {np.median(opened):.1f}, last {max(opened):.1f}"
        )
        report_memory(server)
        private = sum(together(Student.sees_own_setting, students, errors))
        print(f"Visitors who see their own setting: {private} of {count}")
        status, _ = Client(server.url).fetch(f"voila/render/{options.page}")
        print(f"Status for one visitor more: {status} (503 is the busy page)")
        together(lambda student: student.client.leave(), students, errors)
        left = len(server.kernels())
        print(f"Kernels left after all have gone: {left}")
        print(f"Errors: {len(errors)}", *map(repr, errors), sep="\n")
    return int(bool(errors or left or private < count))


if __name__ == "__main__":
    sys.exit(main())
