"""Settings that `serve`, `lab`, JupyterHub and Binder share."""

import os
from pathlib import Path
from typing import Any

from tornado.web import RequestHandler
from traitlets.config import Config

TEMPLATE = "dsge-widgets"
BLAS_THREADS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def configure(config: Config) -> None:
    """Set up a Jupyter server for the course. Call it from `jupyter_server_config.py`.

    Voila pages get the course's look and fetch nothing from another host, a closed page ends
    its kernel, and kernels use one BLAS thread unless the environment says otherwise.
    """
    share = str(Path(__file__).resolve().parent / "share")
    paths = [path for path in os.environ.get("JUPYTER_PATH", "").split(os.pathsep) if path]
    if share not in paths:
        os.environ["JUPYTER_PATH"] = os.pathsep.join([*paths, share])
    if not any(name in os.environ for name in BLAS_THREADS):
        os.environ.update(dict.fromkeys(BLAS_THREADS, "1"))

    config.VoilaConfiguration.template = TEMPLATE
    config.VoilaConfiguration.prelaunch_hook = _set_xsrf_cookie
    # A whole class may start its kernels in the same minute.
    config.VoilaExecutor.startup_timeout = 300
    # With no address for MathJax, Voila uses the copy in its own bundle.
    config.ServerApp.tornado_settings.update({"mathjax_url": None, "mathjax_config": None})


def _set_xsrf_cookie(request: RequestHandler, **_: Any) -> None:
    """Reading the token sets the cookie without which a closing page cannot end its kernel."""
    request.xsrf_token  # noqa: B018
