"""The Python side of a slider move in the explorer and in every lesson, and the kernel's memory.

Each notebook runs in a real kernel. Every slider is then dragged as the page would drag it, so a
time includes the re-solve, the drawing and the messages to the browser. Work that waits for the
release is timed apart. All views count as being in sight. The truth, which follows in a thread
once the hand is still, is in neither time.
"""

import argparse
import gc
import json
import os
import time
from pathlib import Path
from statistics import median

LESSONS = Path(__file__).resolve().parents[1] / "lessons"
EXPLORER = "09_explorer"
TARGETS_MS = {EXPLORER: 20, "lesson": 30}
TARGET_MB = 250
MOVES = 21
BURST = 50


def sliders():
    """Each slider on show in this kernel, with the controls that it belongs to."""
    from dsge_widgets.pictures.settings import Seed, Slider
    from dsge_widgets.views import View

    found = {}
    for view in (item for item in gc.get_objects() if isinstance(item, View)):
        view._toolbar.in_sight = True
        for key in view._useful(view._offered_keys()):
            control = view.controls.control(key)
            if isinstance(control.setting, Slider) and not isinstance(control.setting, Seed):
                found[f"{view.controls.name}.{key}"] = control, view.controls
    return found


def positions(control, count):
    """Values near the default, none the same as the one before. The order stays at or below it."""
    slider, start = control.setting, control.value
    step = slider.stride()
    if control.key == "order":
        return [start if i % 2 else max(start - 1, 1) + (start == 1) for i in range(count)]
    step *= 1 if start - slider.low < slider.high - start else -1
    reach = min(10, int((slider.high - slider.low) / abs(step) / 2)) + 1
    return [start + step * ((i + 1) % reach) for i in range(count)]


def milliseconds(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return 1000 * (time.perf_counter() - start)


def drag(control, controls, count):
    """The median time of a move, the time of the release, and whether any view waited for it."""
    start = control.value
    controls.hold(True)
    moves = [
        milliseconds(control.widget.set_state, {"value": x}) for x in positions(control, count)
    ]
    waited = any(view._toolbar.status == "waiting" for view in controls.listeners)
    release = milliseconds(controls.hold, False)
    controls.set({control.key: start})
    return median(moves), release, waited


def megabytes():
    import psutil

    gc.collect()
    return psutil.Process().memory_info().rss / 1e6


def measure(long_drag):
    """Runs in the kernel."""
    found = sliders()
    times = {name: drag(*pair, MOVES) for name, pair in found.items()}
    live = [name for name, (_, _, waited) in times.items() if not waited]
    memory = []
    for count in (200, long_drag) if live and long_drag else (0, 0):
        for _ in range(count // BURST):
            drag(*found[live[0]], BURST)
            time.sleep(0.2)  # A page waits for each reply, so messages never pile up unsent.
        memory.append(megabytes())
    return json.dumps({"times": times, "memory": memory})


def run(notebook, long_drag):
    import nbformat
    from nbclient import NotebookClient

    book = nbformat.read(notebook, as_version=4)
    call = f"import runpy; print(runpy.run_path({__file__!r})['measure']({long_drag}))"
    book.cells.append(nbformat.v4.new_code_cell(call))
    NotebookClient(book, timeout=900, store_widget_state=False).execute(cwd=notebook.parent)
    return json.loads("".join(o.text for o in book.cells[-1].outputs if o.get("name") == "stdout"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="only lessons whose file name contains this")
    parser.add_argument("--moves", type=int, default=1000, help="moves in the test of memory")
    parser.add_argument("--all", action="store_true", help="list every slider, not the slowest")
    options = parser.parse_args()
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # as for served kernels
    os.environ["VOILA_REQUEST_URL"] = ""  # which make no images
    print(f"{'Page':25}{'Slider':28} move ms target release ms    MB  growth")
    for notebook in sorted(
        path for path in LESSONS.glob("[0-9]*.ipynb") if options.only in path.name
    ):
        result = run(notebook, options.moves)
        before, after = result["memory"]
        target = TARGETS_MS.get(notebook.stem, TARGETS_MS["lesson"])
        rows = sorted(result["times"].items(), key=lambda row: -row[1][0])
        for i, (name, (move, release, waited)) in enumerate(rows):
            if i == 0 or waited or options.all:
                line = f"{notebook.stem if i == 0 else '':25}{name:28}{move:8.1f}{target:7}"
                line += f"{release:11.0f}" if waited else f"{'':11}"
                line += f"{after:6.0f}{after - before:+8.1f}" if i == 0 else ""
                print(line + "   over" * (move > target or after > TARGET_MB), flush=True)
    print(f"MB: the kernel's memory (target {TARGET_MB}). Growth: MB over {options.moves} moves.")


if __name__ == "__main__":
    main()
