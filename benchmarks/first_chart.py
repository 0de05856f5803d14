"""Request to first chart for every lesson, as a multiple of a trivial bqplot page.

One `dsge-widgets serve` holds the lessons and the trivial page. Each visit is a new visitor in
Chromium, with an empty cache, and pages take turns so that a slow spell hurts them all alike.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support import pages, servers
from support.stand_ins import TRIVIAL_CHART

from dsge_widgets.serving.course import copy_lessons, lessons

TRIVIAL = "trivial.ipynb"
TARGET = 2
# A chart is drawn only once it is in the window, so the visitor scrolls straight to it.
CHART_SHOWS = """() => {
    const figure = document.querySelector(".bqplot.figure");
    figure?.scrollIntoView({block: "nearest"});
    return document.body?.dataset.state === "ready" && !!figure?.querySelector(".curve path[d]");
}"""


def seconds_to_chart(browser, server, notebook):
    visitor = pages.Visitor(browser)
    start = time.perf_counter()
    visitor.page.goto(f"{server.url}voila/render/{notebook}?reveal=all", wait_until="commit")
    visitor.page.wait_for_function(CHART_SHOWS, polling=20)
    seconds = time.perf_counter() - start
    visitor.leave()
    servers.wait_until(lambda: not server.kernels(), "the kernel to end")
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visits", type=int, default=3, help="visits to each page")
    parser.add_argument("--only", default="", help="only lessons whose file name contains this")
    options = parser.parse_args()
    numbered = (lesson.file for lesson in lessons() if lesson.file[0].isdigit())
    chosen = [name for name in numbered if options.only in name]
    times = {name: [] for name in [TRIVIAL, *chosen]}
    with tempfile.TemporaryDirectory() as folder:
        copy_lessons(Path(folder))
        Path(folder, "index.ipynb").unlink()  # With no contents page, every notebook is served.
        servers.write_notebook(Path(folder, TRIVIAL), TRIVIAL_CHART)
        with servers.serve(folder) as server, pages.chromium() as browser:
            server.wait_until_warm()
            seconds_to_chart(browser, server, TRIVIAL)  # The server compiles its templates once.
            for _ in range(options.visits):
                for name, seconds in times.items():
                    seconds.append(seconds_to_chart(browser, server, name))

    print(f"{'Page':32}{'median s':>9}{'ratio':>7}   (target: at most {TARGET})")
    for name, seconds in times.items():
        ratio = median(seconds) / median(times[TRIVIAL])
        print(f"{name:32}{median(seconds):9.2f}{ratio:7.2f}{'   over' * (ratio > TARGET)}")


if __name__ == "__main__":
    main()
