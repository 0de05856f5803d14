"""Runs a notebook in a kernel of its own, with every view shown as an image."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

from ..serving import CommandError
from ..serving.config import BLAS_THREADS

_PREPARE = "__import__('dsge_widgets.export.stills').export.stills.install()"
_OF_A_LIVE_PAGE = ("VOILA_REQUEST_URL", "QUERY_STRING")


def read(path: Path) -> nbformat.NotebookNode:
    try:
        return nbformat.read(path, as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        raise CommandError(f"{path} cannot be read as a notebook: {error}") from None


def executed(path: Path) -> nbformat.NotebookNode:
    notebook = read(path)
    if not any(cell.cell_type == "code" and cell.source.strip() for cell in notebook.cells):
        return notebook
    notebook.cells.insert(0, nbformat.v4.new_code_cell(_PREPARE))
    try:
        _execute(notebook, path.parent)
    except CellExecutionError as error:
        cell = max(i for i, cell in enumerate(notebook.cells) if _has_failed(cell))
        raise CommandError(
            f"{path}, cell {cell}: {error.ename}: {error.evalue}\nNothing was written."
        ) from None
    except DeadKernelError:
        raise CommandError(f"{path}: its kernel stopped. Nothing was written.") from None
    del notebook.cells[0]
    return notebook


def _execute(notebook: nbformat.NotebookNode, folder: Path) -> None:
    kept = {name: value for name, value in os.environ.items() if name not in _OF_A_LIVE_PAGE}
    # With no kernel folders, the kernel is this Python, whatever the notebook names.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    with TemporaryDirectory() as sockets:
        if os.name != "nt":
            manager.transport, manager.ip = "ipc", os.path.join(sockets, "kernel")
        client = NotebookClient(notebook, manager, store_widget_state=False)
        client.execute(cwd=folder, env=dict.fromkeys(BLAS_THREADS, "1") | kept, cleanup_kc=True)


def _has_failed(cell: nbformat.NotebookNode) -> bool:
    return any(output.output_type == "error" for output in cell.get("outputs", ()))
