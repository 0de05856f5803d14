"""The server's side of forking: the warm parent's keeper, and a Jupyter kernel provisioner."""

import asyncio
import json
import logging
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import LocalProvisioner
from traitlets import Instance

# Windows has no fork, and macOS's system libraries may crash after one.
CAN_FORK = sys.platform == "linux"
LAUNCHER = (sys.executable, "-m", "ipykernel_launcher")
# Older kernels greet the host with a warning about a debugger that is not used.
KERNEL_ENV = {"PYDEVD_DISABLE_FILE_VALIDATION": "1"}
ANSWER_SECONDS = 120


class ForkedProcess:
    """As much of `Popen` as a provisioner uses, for a process that is not the server's child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid = pid
        self._process = psutil.Process(pid)  # Not fooled when the id is used again.

    def poll(self) -> int | None:
        """None while it runs. Only its parent could learn the true exit status."""
        with suppress(psutil.NoSuchProcess):
            if self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    wait = poll

    def send_signal(self, number: int) -> None:
        """Signal its process group, or the process itself if it is too young to have one."""
        with suppress(ProcessLookupError):
            if self.poll() is None:
                send = os.killpg if os.getpgid(self.pid) == self.pid else os.kill
                send(self.pid, number)


class WarmParent:
    """Keeps a `warm_parent` process, and replaces it if it dies."""

    def __init__(self, folder: Path, log: logging.Logger) -> None:
        self._folder, self._log = folder, log
        self._lifeline = os.pipe()
        self._one_at_a_time = asyncio.Lock()
        self._process: subprocess.Popen[bytes] | None = self._start()

    async def fork(self, **request: Any) -> ForkedProcess | None:
        """A new kernel, or None if the caller must start an ordinary one."""
        async with self._one_at_a_time:
            if self._process is None:
                return None
            if not (answer := await self._ask(request)):
                self._log.warning("The kernels' parent process has stopped. Starting another.")
                self._stop()
                self._process = self._start()
                answer = await self._ask(request)
            if not answer.isdecimal():
                reason = answer or "their parent process does not start"
                self._log.warning("Kernels are not forked, so pages open slowly: %s.", reason)
                self._stop()
                return None
        try:
            return ForkedProcess(int(answer))
        except psutil.NoSuchProcess:
            return None

    def close(self) -> None:
        """End the parent, and with the lifeline any kernel that is left."""
        self._stop()
        for end in self._lifeline:
            os.close(end)

    def _start(self) -> subprocess.Popen[bytes]:
        watched = self._lifeline[0]
        return subprocess.Popen(
            [sys.executable, "-m", f"{__package__}.warm_parent", str(watched), self._folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            pass_fds=[watched],
            start_new_session=True,
            # pandas imports pyarrow if it is installed, whose allocator would start a thread.
            env={"JE_ARROW_MALLOC_CONF": "background_thread:false", **os.environ, **KERNEL_ENV},
        )

    def _stop(self) -> None:
        if self._process is not None:
            with suppress(BrokenPipeError), self._process as process:
                process.send_signal(signal.SIGKILL)
            self._process = None

    async def _ask(self, request: dict[str, Any]) -> str:
        """The parent's answer, which is empty if it is dead or stuck."""
        process = self._process
        assert process and process.stdin and process.stdout
        try:
            process.stdin.write(f"{json.dumps(request)}\n".encode())
            process.stdin.flush()
            async with asyncio.timeout(ANSWER_SECONDS):
                return (await asyncio.to_thread(process.stdout.readline)).decode().strip()
        except (BrokenPipeError, TimeoutError):
            return ""


class ForkProvisioner(LocalProvisioner):
    """Forks a kernel from the warm parent, or else starts it in the ordinary way."""

    warm_parent = Instance(WarmParent)

    async def launch_kernel(self, cmd: list[str], **options: Any) -> KernelConnectionInfo:
        forked: Any = await self.warm_parent.fork(
            arguments=cmd[len(LAUNCHER) :], env=options["env"], cwd=options["cwd"]
        )
        if forked is None:
            return await super().launch_kernel(cmd, **options)
        self.process, self.pid = forked, forked.pid
        return self.connection_info
