"""A progress bar that appears only when work has already taken a second."""

import os
import threading
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")

DELAY = 1.0


def progress(items: Sequence[T], description: str) -> Iterator[T]:
    """The items, with a bar on standard error. A Voila page or a worker thread shows none."""
    watched = threading.current_thread() is threading.main_thread()
    watched &= "VOILA_REQUEST_URL" not in os.environ
    deadline = time.monotonic() + DELAY
    for done, item in enumerate(items):
        if watched and time.monotonic() > deadline:
            from tqdm import tqdm

            yield from tqdm(items[done:], description, len(items), leave=False, initial=done)
            return
        yield item
