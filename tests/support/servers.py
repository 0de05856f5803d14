"""Real servers on loopback, for tests and benchmarks."""

import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil

COMMAND = (sys.executable, "-m", "dsge_widgets")
WARM_PARENT = "dsge_widgets.serving.kernels.warm_parent"


def wait_until(condition, what, seconds=60):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def patched(*statements):
    """The command, run after these statements, which set constants of `server` or `arrivals`."""
    imports = (
        "import sys; sys.modules['rfc3987_syntax'] = None; from dsge_widgets import cli; "
        "from dsge_widgets.serving import server; from dsge_widgets.serving.kernels import arrivals"
    )
    return [sys.executable, "-c", "; ".join([imports, *statements, "cli.main()"])]


# The command with a queue that lets one page load at a time, for as long as it takes.
ONE_TURN = patched("arrivals.turns = lambda: 1", "arrivals.TURN_SECONDS = 600")


def write_notebook(path, *cells):
    """Write a notebook. A cell is code, or markdown if it starts with a heading."""
    v4 = nbformat.v4
    made = [(v4.new_markdown_cell if re.match("#+ ", c) else v4.new_code_cell)(c) for c in cells]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(v4.new_notebook(cells=made, metadata={"kernelspec": kernel}), path)


class Server:
    """A server process. `url` is the first match of `ready` in what it prints.

    `env` adds to this process's environment; a value of None removes a variable.
    """

    def __init__(self, command, ready=r"Serving at (\S+)", env=None, cwd=None):
        settings = {**os.environ, **(env or {})}
        self._family = {}
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._log = Path(self._folder.name, "log")
        with self._log.open("wb") as log:
            self.process = psutil.Popen(
                [str(part) for part in command],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env={name: value for name, value in settings.items() if value is not None},
                cwd=cwd,
            )
        try:
            self.url = wait_until(lambda: self._announced(ready), "the server to start", 120)[1]
        except BaseException:
            self.close()
            raise

    def _announced(self, ready):
        if self.process.poll() is not None:
            raise RuntimeError(f"The server ended:\n{self.log}")
        return re.search(ready, self.log)

    @property
    def log(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    def kernels(self):
        """The kernel processes now running under this server."""
        running = self._running("ipykernel_launcher", WARM_PARENT)
        parents = self.warm_parents()
        return [process for process in running if process not in parents]

    def warm_parents(self):
        """The process from which kernels are forked, in a list that is empty if there is none."""
        running = self._running(WARM_PARENT)
        return [process for process in self.process.children() if process in running]

    def wait_until_warm(self):
        """Wait until the warm parent, if there is one, has nothing left to prepare."""
        for parent in self.warm_parents():
            used = None
            while used != (used := parent.cpu_times()) or parent.status() != psutil.STATUS_SLEEPING:
                time.sleep(0.5)

    def _running(self, *modules):
        """The server's descendants that run these modules, and orphans that were seen before."""
        with suppress(psutil.NoSuchProcess):
            self._family |= dict.fromkeys(self.process.children(recursive=True))
        found = []
        for process in filter(is_running, list(self._family)):
            with suppress(psutil.Error):
                if set(modules) & set(process.cmdline()):
                    found.append(process)
        return found

    def close(self):
        if self.process.poll() is None:
            family = [self.process, *self.process.children(recursive=True)]
            self.process.terminate()
            with suppress(psutil.TimeoutExpired):
                self.process.wait(30)
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        self._folder.cleanup()

    def __enter__(self):
        return self

    def __exit__(self, _kind, error, _traceback):
        if error is not None:
            error.add_note(f"The server's log ends:\n{self.log[-6000:]}")
        self.close()


def private_jupyter(folder):
    """The environment that keeps a Jupyter server out of the real user's settings and history."""
    kinds = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    return {kind: str(folder / kind.lower()) for kind in kinds}


def serve(*arguments, command=COMMAND, **options):
    """`dsge-widgets serve` on a free port."""
    return Server([*command, "serve", *arguments, "--port", "0", "--no-browser"], **options)
