"""The resident memory of a visitor's kernel: on each page, and over many slider moves."""

import argparse
import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support import servers
from support.clients import Client

from dsge_widgets.serving.course import lessons

WARM_UP = 100


def megabytes(server):
    (kernel,) = server.kernels()
    return kernel.memory_info().rss / 1e6


def measure(server, page, moves):
    """Memory with every view drawn and the slider warm, and again after `moves` more."""
    client = Client(server.url).open(page)
    # A view is drawn when the browser says that it has been scrolled to.
    for widget, state in client.widgets().items():
        if "in_sight" in state:
            client.set(widget, in_sight=True)
    slider, low, high = client.first_slider()
    draw = random.Random(0)
    sizes = []
    for count in (WARM_UP, moves):
        for _ in range(count):
            client.set(slider, value=draw.uniform(low, high))
        sizes.append(megabytes(server))
    client.leave()
    return sizes


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--moves", type=int, default=1000)
    parser.add_argument("--only", default="", help="only lessons whose file name contains this")
    options = parser.parse_args()
    first, second = f"{WARM_UP} moves", f"{options.moves} more"
    print(f"{'MB (target: under 250)':32}{first:>10}{second:>11}")
    with servers.serve() as server:
        for page in (lesson.file for lesson in lessons()[1:] if options.only in lesson.file):
            warm, later = measure(server, page, options.moves)
            print(f"{page:32}{warm:10.1f}{later - warm:+11.1f}", flush=True)


if __name__ == "__main__":
    main()
