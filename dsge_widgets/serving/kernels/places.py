"""The kernel manager: room for a fixed number of kernels, and nothing left behind by any."""

import asyncio
from datetime import UTC, datetime
from typing import Any

from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import (
    AsyncMappingKernelManager,
    ServerKernelManager,
)
from traitlets import Int, default

from .forking import KERNEL_ENV, LAUNCHER, ForkProvisioner, WarmParent

SOCKETS_A_PLACE = 16


class OwnPython(KernelSpecManager):
    """Runs every notebook in this interpreter, whatever other kernels the machine has."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {NATIVE_KERNEL_NAME: ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(
            argv=[
                *(*LAUNCHER, "-f", "{connection_file}"),
                f"--ext={__package__}.discretion",
                # Otherwise all kernels contend for one SQLite file in the host's home folder.
                "--HistoryManager.enabled=False",
            ],
            env=KERNEL_ENV,
            display_name="Python 3",
            language="python",
        )


class PageKernel(ServerKernelManager):
    """The manager of one page's kernel."""

    _reader: Any = None

    def client(self, **options: Any) -> Any:
        """The client through which Voila runs the cells."""
        self._reader = super().client(**options)
        return self._reader

    def stop_client(self) -> None:
        """Voila does this only if it reaches the end of the page."""
        if self._reader is not None:
            self._reader.stop_channels()

    def emit(self, schema_id: str, data: Any) -> None:
        """Nobody listens for events, and their schema would be read anew for each kernel."""


class Places(AsyncMappingKernelManager):
    """A kernel manager with room for a fixed number of kernels."""

    places = Int(config=True, help="The most kernels that may run at once.")
    warm_parent: WarmParent | None = None

    @default("kernel_manager_class")
    def _default_kernel_manager_class(self) -> str:
        return f"{__name__}.{PageKernel.__name__}"

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.promised: set[str] = set()
        """The ids of kernels that have a place but have not started yet."""
        # All kernels share one ZeroMQ context, which by default has too few sockets for a hall.
        self.context.MAX_SOCKETS += SOCKETS_A_PLACE * self.places

    @property
    def full(self) -> bool:
        return len(self.promised.union(self.list_kernel_ids())) >= self.places

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> tuple[Any, str, str]:
        """Hand the kernel its provisioner, which thus needs no entry point."""
        kernel, name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        if self.warm_parent is not None:
            kernel.provisioner = ForkProvisioner(
                kernel_id=kernel_id,
                kernel_spec=kernel.kernel_spec,
                parent=kernel,
                warm_parent=self.warm_parent,
            )
        return kernel, name, kernel_id

    async def close(self) -> None:
        """End every kernel and start no more."""
        self.places = 0
        await asyncio.gather(*map(self.release, {*self.list_kernel_ids(), *self._pending_kernels}))
        if self.warm_parent is not None:
            self.warm_parent.close()

    async def release(self, kernel_id: str) -> None:
        """End a kernel at once: it holds nothing to save. One that is gone already is no error."""
        while (change := self._pending_kernels.get(kernel_id)) and not change.done():
            await change
        if kernel_id in self:
            await self.shutdown_kernel(kernel_id, now=True)

    def start_watching_activity(self, kernel_id: str) -> None:
        """Do not parse each message a second time. A page is alive as long as it is connected."""
        kernel: Any = self.get_kernel(kernel_id)
        kernel.execution_state = "idle"
        self.keep(kernel_id)

    def _handle_kernel_died(self, kernel_id: str) -> None:
        """Shut it down like any other. Jupyter only forgets it, and leaves its sockets open."""
        self.log.warning("The kernel of a page has died.")
        asyncio.ensure_future(self.release(kernel_id))

    def remove_kernel(self, kernel_id: str) -> Any:
        """A page that disconnects while its kernel ends has had its sockets put by for a return."""
        if kernel_id in self:
            self.stop_buffering(kernel_id)
        return super().remove_kernel(kernel_id)

    def notify_disconnect(self, kernel_id: str) -> None:
        """Start the idle clock now, so that a reader survives a short loss of network."""
        super().notify_disconnect(kernel_id)
        self.keep(kernel_id)

    def keep(self, kernel_id: str) -> None:
        """Reset the clock by which a kernel with no connection is taken for an orphan."""
        if kernel_id in self:
            kernel: Any = self.get_kernel(kernel_id)
            kernel.last_activity = datetime.now(UTC)
