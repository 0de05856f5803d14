"""The process from which kernels are forked: `python -m` this, with LIFELINE and the served FOLDER.

A request is a line of JSON on standard input, with a kernel's `arguments`, `env` and `cwd`. The
answer is a line on standard output: the kernel's process id, or the reason why forking is unsafe.
The process has no thread and no socket, and runs nothing for a visitor.

LIFELINE is the reading end of a pipe that the server holds open. Kernels watch it in place of this
process, so they outlive their parent but not the server.
"""

import gc
import json
import os
import select
import signal
import sys
import threading
from pathlib import Path
from typing import Any

from . import warming


def main() -> None:
    # As for any kernel, the host's working directory is not a place to import from.
    if sys.path[0] == os.getcwd():
        del sys.path[0]
    lifeline, folder = sys.argv[1:]
    request = _fork_on_request(Path(folder))
    if request is not None:
        _become_kernel(int(lifeline), **request)


def _fork_on_request(folder: Path) -> dict[str, Any] | None:
    """Returns a request in each child, and None in the parent when the server has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # The system reaps the children.
    with open(os.dup(1), "wb", buffering=0) as answers:
        os.dup2(2, 1)
        warming.import_modules()
        rehearsals = warming.rehearsals(folder)
        while True:
            # A visitor waits for one rehearsal at most.
            while not select.select([0], [], [], 0)[0] and next(rehearsals, None):
                gc.collect()
            if not (line := sys.stdin.buffer.readline()):
                return None
            # A collection in a child would write to, and so copy, every page that has an object.
            gc.freeze()
            if len(os.listdir("/proc/self/task")) > 1:
                answer: int | str = "a library has started threads"
            elif (answer := os.fork()) == 0:
                return json.loads(line)
            answers.write(f"{answer}\n".encode())


def _become_kernel(lifeline: int, arguments: list[str], env: dict[str, str], cwd: str) -> None:
    """Leave the parent's session, signals, input and environment, and run as `ipykernel` does."""
    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    sys.argv = ["ipykernel_launcher", *arguments]
    threading.Thread(target=_end_with_server, args=[lifeline], daemon=True).start()

    from ipykernel.kernelapp import IPKernelApp

    # A parent of 1 means that a program started the kernel, and that no parent is to be watched.
    kernel = IPKernelApp.instance(parent_handle=1)
    kernel.initialize(arguments)
    warming.redo_in_kernel()
    kernel.start()


def _end_with_server(lifeline: int) -> None:
    os.read(lifeline, 1)
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    main()
