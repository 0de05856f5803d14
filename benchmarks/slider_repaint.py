"""Slider to repaint in Chromium for the explorer at order 3, against a callback with no work.

The baseline is the same page, with the same charts and messages, whose callback hands back
pictures made beforehand. A time runs from the key press on the slider for γ to the first frame
painted after all the curves have changed. The next press comes before the truth is due; with
`--interrupt` it comes while the truth is being computed.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import median, quantiles

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support import pages, servers

TARGET = 1.5
EXPLORER = "import dsge_widgets as dw\ndw.explore(order=3)"
BASELINE = """
import dsge_widgets as dw

view = dw.explore(order=3)
live = view._live
ready = {}
for gamma in (10.5, 10):
    view.set(gamma=gamma)
    ready[gamma] = live.display.layout.picture


def draw(whole=False):
    live.stale = False
    live.display.draw(ready[view.controls.values["gamma"]], None, held=False)
    live.display.explain([], None)


live.draw = draw
live.draw_in_background = lambda: False
view
"""
MOVE = """(key) => new Promise((resolve) => {
    const charts = [...document.querySelectorAll(".dw-chart")];
    const shape = (chart) => [...chart.querySelectorAll('path.line[style*="--dw-order-3"]')]
        .map((p) => p.getAttribute("d")).join();
    const before = charts.map(shape);
    const start = performance.now();
    const look = () => charts.every((chart, i) => shape(chart) !== before[i])
        ? setTimeout(() => resolve(performance.now() - start))
        : requestAnimationFrame(look);
    document.querySelector(".dw-set-gamma .noUi-handle")
        .dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    requestAnimationFrame(look);
})"""


def there_and_back(page, pause):
    times = []
    for key in ("ArrowRight", "ArrowLeft"):
        times.append(page.evaluate(MOVE, key))
        page.wait_for_timeout(pause)
    return times


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--moves", type=int, default=100, help="moves on each page")
    parser.add_argument("--interrupt", action="store_true", help="move while the truth is computed")
    options = parser.parse_args()
    cells = {"explorer": EXPLORER, "baseline": BASELINE}
    times = {name: [] for name in cells}
    with tempfile.TemporaryDirectory() as folder:
        for name, cell in cells.items():
            servers.write_notebook(Path(folder, f"{name}.ipynb"), cell)
        with servers.serve(folder) as server, pages.chromium() as browser:
            visitors = {name: pages.Visitor(browser) for name in cells}
            for name, visitor in visitors.items():
                page = visitor.open(f"{server.url}voila/render/{name}.ipynb")
                page.wait_for_timeout(1500)
                there_and_back(page, 200)
            for turn in range(options.moves // 2):
                for name, visitor in visitors.items():
                    # Uneven pauses keep the moves from falling into step with the frames.
                    pause = (270 if options.interrupt else 40) + turn % 17
                    times[name] += there_and_back(visitor.page, pause)
            for visitor in visitors.values():
                visitor.leave()

    print(f"{'Page':12}{'median ms':>10}{'95% ms':>8}")
    for name, values in times.items():
        print(f"{name:12}{median(values):10.1f}{quantiles(values, n=20)[-1]:8.1f}")
    ratio = median(times["explorer"]) / median(times["baseline"])
    print(f"Ratio {ratio:.2f} (target: at most {TARGET}){'   over' * (ratio > TARGET)}")


if __name__ == "__main__":
    main()
