"""Settings that `serve`, `lab`, JupyterHub and Binder share."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

from tornado.web import Finish, RequestHandler
from traitlets.config import Config

from .course import LAB_PREFIX

BLAS_THREADS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
SHARE = Path(__file__).resolve().parent / "share"
TEMPLATE = SHARE / "voila" / "templates" / "dsge-widgets"


def configure_voila(config: Config) -> None:
    """Give Voila's pages the course's look, and its kernels one BLAS thread each.

    A number of threads that is already in the environment is left alone.
    """
    extend_path("JUPYTER_PATH", SHARE)
    if not any(name in os.environ for name in BLAS_THREADS):
        os.environ.update(dict.fromkeys(BLAS_THREADS, "1"))
    config.VoilaConfiguration.template = "dsge-widgets"
    config.VoilaConfiguration.prelaunch_hook = _set_xsrf_cookie
    # A whole class may start its kernels in the same minute.
    config.VoilaExecutor.startup_timeout = 300


def configure_jupyter(config: Config) -> None:
    """Set up a Jupyter server that has JupyterLab, and Voila as a route beside it."""
    configure_voila(config)
    config.VoilaConfiguration.prelaunch_hook = _send_labs_to_jupyterlab
    config.VoilaConfiguration.page_config_hook = _page_config
    config.VoilaExporter.markdown_renderer_class = f"{__package__}.linked_images.LinkedImages"
    # The course must work with no outside network.
    config.LabApp.news_url = None
    config.LabApp.check_for_updates_class = "jupyterlab.NeverCheckForUpdate"


def extend_path(variable: str, folder: Path) -> None:
    """Add a folder to a search path in the environment, once."""
    folders = [path for path in os.environ.get(variable, "").split(os.pathsep) if path]
    if str(folder) not in folders:
        os.environ[variable] = os.pathsep.join([*folders, str(folder)])


def _set_xsrf_cookie(request: RequestHandler, **_: Any) -> None:
    """Reading the token sets the cookie without which a closing page cannot end its kernel."""
    request.xsrf_token  # noqa: B018


def _send_labs_to_jupyterlab(request: RequestHandler, **_: Any) -> None:
    """The contents link to a lab as to any page, but a lab is of no use without its code."""
    _set_xsrf_cookie(request)
    path = request.path_args[0]
    if path.rpartition("/")[2].startswith(LAB_PREFIX):
        request.redirect(_in_jupyterlab(request.settings["base_url"], path))
        raise Finish


def _in_jupyterlab(base_url: str, path: str) -> str:
    return f"{base_url}lab/tree/{quote(path)}"


def _page_config(
    page_config: dict[str, Any], base_url: str, notebook_path: str, **_: Any
) -> dict[str, Any]:
    """Link the page to JupyterLab. With no address for MathJax, Voila uses its own copy.

    `ServerApp.tornado_settings` could clear that address too, but a host's own value replaces it.
    """
    lab = _in_jupyterlab(base_url, notebook_path)
    return {**page_config, "labUrl": lab, "fullMathjaxUrl": None, "mathjaxConfig": None}
