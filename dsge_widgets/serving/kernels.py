"""One kernel for each open page: how it is started, and when it is given up."""

import asyncio
import sys
import time
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.web import HTTPError
from traitlets import Int

# A reader who reloads or moves on asks for a place just before the old page gives one up.
WAIT_FOR_PLACE = 2.0
SOCKETS_A_PLACE = 16

started_kernel: ContextVar[str | None] = ContextVar("started_kernel", default=None)
"""The kernel started for the request being handled, which Voila does not tell its handler."""


class OwnPython(KernelSpecManager):
    """Runs every notebook in this interpreter, whatever other kernels the machine has."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {NATIVE_KERNEL_NAME: ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(
            argv=[
                *(sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"),
                # Otherwise all kernels contend for one SQLite file in the host's home folder.
                "--HistoryManager.enabled=False",
            ],
            # Older kernels greet the host with a warning about a debugger that is not used.
            env={"PYDEVD_DISABLE_FILE_VALIDATION": "1"},
            display_name="Python 3",
            language="python",
        )


class Places(AsyncMappingKernelManager):
    """A kernel manager with room for a fixed number of kernels."""

    places = Int(config=True, help="The most kernels that may run at once.")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._door = asyncio.Lock()
        # All kernels share one ZeroMQ context, which by default has too few sockets for a hall.
        self.context.MAX_SOCKETS += SOCKETS_A_PLACE * self.places

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        """Start a kernel, or answer the request with 503 if no place comes free."""
        deadline = time.monotonic() + WAIT_FOR_PLACE
        while True:
            async with self._door:
                if len(self) < self.places:
                    kernel_id = await super().start_kernel(**options)
                    started_kernel.set(kernel_id)
                    return kernel_id
            if time.monotonic() > deadline:
                self.log.warning("A visitor was asked to wait. --max-visitors makes more room.")
                raise HTTPError(503, f"Every place is taken ({self.places} in all).")
            await asyncio.sleep(0.1)

    async def close(self) -> None:
        """End every kernel and start no more."""
        async with self._door:
            self.places = 0
        await asyncio.gather(*map(self.release, self.list_kernel_ids()))

    async def release(self, kernel_id: str) -> None:
        """End a kernel at once: it holds nothing to save. One that is gone already is no error."""
        if kernel_id in self._pending_kernels:
            await self._pending_kernels[kernel_id]
        if kernel_id in self:
            await self.shutdown_kernel(kernel_id, now=True)

    def notify_disconnect(self, kernel_id: str) -> None:
        """Start the idle clock now, so that a reader survives a short loss of network."""
        super().notify_disconnect(kernel_id)
        self.keep(kernel_id)

    def keep(self, kernel_id: str) -> None:
        """Reset the clock by which a kernel with no connection is taken for an orphan."""
        if kernel_id in self:
            kernel: Any = self.get_kernel(kernel_id)
            kernel.last_activity = datetime.now(UTC)
