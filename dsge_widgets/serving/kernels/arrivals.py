"""Pages that are opening: each gets a place at once, and a kernel when its turn comes."""

import asyncio
import os
import time
from typing import Any
from uuid import uuid4

from tornado.web import HTTPError

from .places import Places

# A reader who reloads or moves on asks for a place just before the old page gives one up.
WAIT_FOR_PLACE = 2.0
# An opening page spends part of its time waiting for messages, so one a core would leave it idle.
TURNS_A_CORE = 3
# A page that takes longer goes on loading, but no longer holds up the queue.
TURN_SECONDS = 15.0


def turns() -> int:
    """How many pages may load at once."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return TURNS_A_CORE * (cores or 1)


class Queue:
    """First come, first served, with as many turns at once as the cores can take."""

    def __init__(self) -> None:
        self._turns = turns()
        self._line: list[asyncio.Event] = []

    def join(self) -> asyncio.Event:
        """A ticket, which is set when its turn comes."""
        self._line.append(ticket := asyncio.Event())
        self._call_next()
        return ticket

    def leave(self, ticket: asyncio.Event) -> None:
        if ticket in self._line:
            self._line.remove(ticket)
            self._call_next()

    def number(self, ticket: asyncio.Event) -> int:
        """1 for the next to be served, and 0 for one whose turn has come."""
        return 0 if ticket.is_set() else self._line.index(ticket) - self._turns + 1

    def _call_next(self) -> None:
        for ticket in self._line[: self._turns]:
            ticket.set()


class Arrival:
    """One opening page. Voila takes it for the kernel manager.

    Voila starts a kernel before it writes anything, but awaits the result of `get_kernel` only
    after the top of the page is sent. So the wait is put there, where the visitor can see it.
    """

    def __init__(self, places: Places, queue: Queue) -> None:
        self._places, self._queue = places, queue
        self._ticket = asyncio.Event()
        self._writer: asyncio.Task[Any] | None = None
        self._kernel: Any = None
        self.kernel_id = str(uuid4())

    async def take_place(self) -> None:
        """Join the queue, or answer the request with 503 if no place comes free."""
        deadline = time.monotonic() + WAIT_FOR_PLACE
        while self._places.full:
            if time.monotonic() > deadline:
                self._places.log.warning(
                    "A visitor was asked to wait. --max-visitors makes more room."
                )
                raise HTTPError(503, f"Every place is taken ({self._places.places} in all).")
            await asyncio.sleep(0.1)
        self._places.promised.add(self.kernel_id)
        self._ticket = self._queue.join()

    def start_kernel(self, **options: Any) -> str:
        self._options = options
        return self.kernel_id

    async def get_kernel(self, kernel_id: str) -> Any:
        self._writer = asyncio.current_task()
        await self._ticket.wait()
        if not self._places.places:
            raise HTTPError(503, "The server is stopping.")
        asyncio.get_running_loop().call_later(TURN_SECONDS, self._queue.leave, self._ticket)
        await self._places.start_kernel(kernel_id=kernel_id, **self._options)
        self._places.promised.discard(kernel_id)
        self._kernel = self._places.get_kernel(kernel_id)
        return self._kernel

    @property
    def number(self) -> int:
        """The page's number in the queue, or 0 if it is not waiting there."""
        return self._queue.number(self._ticket) if self._writer else 0

    @property
    def failed(self) -> bool:
        """Whether the page cannot be finished: its kernel has gone, or writing it has failed."""
        placed = self.kernel_id in self._places.promised or self.kernel_id in self._places
        return not placed or self._error is not None

    @property
    def _error(self) -> BaseException | None:
        ended = self._writer and self._writer.done() and not self._writer.cancelled()
        return self._writer.exception() if self._writer and ended else None

    def end(self) -> None:
        """Make way for the next in the queue, and give up the place unless a kernel has it."""
        if self._writer and not self._ticket.is_set():
            self._writer.cancel()
        if self._error:
            self._places.log.error("A page could not be written.", exc_info=self._error)
            if self._kernel:
                self._kernel.stop_client()
        self._queue.leave(self._ticket)
        self._places.promised.discard(self.kernel_id)
