"""Work in a second thread, which is dropped the moment that something more urgent comes.

The kernel deals with one message at a time, so a long computation in a callback would freeze the
sliders. At most one job runs, and whoever computes anything else calls `abandon` first. So no two
threads are ever in a solver together. A job is stopped as Ctrl+C would stop it, by an exception.
"""

import ctypes
import gc
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from functools import cache
from time import monotonic, process_time
from types import CodeType
from typing import Generic, TypeVar

from IPython import get_ipython

T = TypeVar("T")
_REPEAT = 0.25  # seconds after which a job that has not stopped is told again
_MOST_WAIT = 25.0  # seconds on the clock


class _Abandoned(BaseException):
    """Not an Exception, so that it passes through the code that reports failures."""


class Job(Generic[T]):
    """Starts `work` in place of any other job. It must touch no widget that is on a page."""

    latest: "Job | None" = None

    def __init__(self, work: Callable[[], T]) -> None:
        abandon()
        _give_way_to_cells()
        self._outcome: tuple[T] | Exception | None = None
        self._lock = threading.Lock()
        self._working = False
        self._ended = threading.Event()
        run = copy_context().run  # The kernel keeps in the context which cell is running.
        self._thread = threading.Thread(target=run, args=(self._run, work), daemon=True)
        Job.latest = self
        self._thread.start()

    @property
    def finished(self) -> bool:
        """False while it runs, and for good if it was stopped before its end."""
        return self._outcome is not None

    def wait(self, seconds: float) -> bool:
        """Whether the job has ended, after at most this long."""
        return self._ended.wait(seconds)

    def result(self) -> T:
        """What a finished job returned. What it raised is raised."""
        assert self._outcome is not None
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome[0]

    def stop(self) -> None:
        """Returns once the thread has ended, which a call into compiled code can delay."""
        while not self.wait(_REPEAT if self._interrupt() else 0.002):
            if not self._thread.is_alive():
                return

    def _interrupt(self) -> bool:
        with self._lock:
            frame = sys._current_frames().get(self._thread.ident or 0)
            stack = traceback.walk_stack(frame) if frame else ()
            if not self._working or any(_is_delicate(frame.f_code) for frame, _ in stack):
                return False
            thread = ctypes.c_ulong(self._thread.ident or 0)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_Abandoned))
            return True

    def _run(self, work: Callable[[], T]) -> None:
        with suppress(_Abandoned):
            try:
                self._working = True
                self._outcome = (work(),)
            except Exception as error:
                self._outcome = error
            finally:
                with self._lock:
                    self._working = False
        self._ended.set()


def _is_delicate(code: CodeType) -> bool:
    """A half-imported extension may not load again, and a finaliser would print the exception."""
    file = code.co_filename
    return "importlib._" in file or "weakref" in file or code.co_name == "__del__"


def within(seconds: float, work: Callable[[], T]) -> T:
    """What `work` returns, or a TimeoutError once it has had this much of the processor's time.

    The clock counts only much later, so a crowded server refuses no more than an idle one.
    """
    limit, deadline = process_time() + seconds, monotonic() + _MOST_WAIT
    job, collects = Job(work), gc.isenabled()
    gc.disable()  # One full collection can take longer than a short limit.
    try:
        while not job.wait(0.02) and process_time() < limit and monotonic() < deadline:
            pass
    finally:
        if collects:
            gc.enable()
        job.stop()
    if not job.finished:
        raise TimeoutError
    return job.result()


def is_busy() -> bool:
    return Job.latest is not None and not Job.latest.wait(0)


def abandon(*_: object) -> None:
    """Stop the job that is running, unless it is the caller."""
    if (job := Job.latest) and job._thread is not threading.current_thread():
        job.stop()
        Job.latest = None


@cache
def _give_way_to_cells() -> None:
    if shell := get_ipython():
        shell.events.register("pre_run_cell", abandon)
