"""`dsge-widgets lab`: JupyterLab on a student's own copy of the lessons."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

from . import CommandError
from .config import extend_path
from .course import CONTENTS, copy_lessons


def open_lab(folder: Path, *, port: int | None, open_browser: bool) -> None:
    """Run JupyterLab, on this machine only, until interrupted."""
    arguments = [*_prepare(folder), f"--LabApp.default_url=/lab/tree/{CONTENTS}", "--ip=127.0.0.1"]
    if port is not None:
        arguments += [f"--port={port}", "--port-retries=0"]
    if not open_browser:
        arguments.append("--no-browser")

    from jupyterlab.labapp import main

    main(arguments)


def open_for_hub(folder: Path) -> None:
    """Run as the server that JupyterHub starts for one user."""
    if "JUPYTERHUB_SERVICE_URL" not in os.environ:
        raise CommandError("--for-hub is for JupyterHub to run. See hub/jupyterhub_config.py.")
    if find_spec("jupyterhub") is None:
        raise CommandError("--for-hub needs the `jupyterhub` package in this environment.")
    # A kernel that has had no page for an hour is holding memory that the class shares.
    sys.argv[1:] = [*_prepare(folder), "--MappingKernelManager.cull_idle_timeout=3600"]

    from jupyterhub.singleuser import main

    main()


def _prepare(folder: Path) -> list[str]:
    """Fill the folder, say what was done, and return the arguments that serve it."""
    folder = folder.expanduser().resolve()
    try:
        copied, kept = copy_lessons(folder)
    except OSError as error:
        raise CommandError(f"Cannot copy the lessons to {folder}: {error.strerror}.") from None
    print(f"Your lessons are in {folder} ({len(copied)} copied now).")
    for name in kept:
        print(f"Kept your {name}, which differs from the course's. Rename it to get a fresh copy.")
    sys.stdout.flush()
    extend_path("JUPYTER_CONFIG_PATH", Path(__file__).resolve().parent / "etc")
    # In a container the only user is often root.
    return [f"--ServerApp.root_dir={folder}", "--allow-root"]
