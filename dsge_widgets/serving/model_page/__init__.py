"""The page of `dsge-widgets serve their.mod`.

Its notebook, beside this file, is the same for every model. The file's path and
options reach the kernel as JSON in the environment, so no user text ever becomes code.
"""

import json
import os
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

import dsge_widgets as dw

from ...errors import LimitError
from ...widgets.timed_run import MOST_ROOTS

FOLDER = Path(__file__).resolve().parent
VARIABLE = "DSGE_WIDGETS_SERVED_MODEL"


def choose(source: str, reading: Mapping[str, Any]) -> None:
    """Make kernels started from now on show this built-in or file, read with these options."""
    if source not in dw.builtin_models():
        source = os.path.abspath(source)
    os.environ[VARIABLE] = json.dumps({"source": source, **reading})


def check_size(model: dw.Model) -> None:
    """Refuse at once a model that would keep the terminal, and then each page, waiting."""
    if model.root_count > MOST_ROOTS:
        raise LimitError(
            f"{model.name} has {model.root_count:,} states and forward-looking variables. Above "
            f"{MOST_ROOTS} a model is too slow for sliders. `dsge-widgets solve` has no such limit."
        )


def show() -> None:
    """Display the chosen model. The file is read anew, so a reload shows the latest edit."""
    from IPython.display import HTML, display

    chosen = json.loads(os.environ[VARIABLE])
    try:
        model = dw.load(**chosen)
        check_size(model)
        display(dw.explore(model))
    except dw.ModelError as error:
        heading = "<h1>This file cannot be solved</h1>"
        display(HTML(f"{heading}<pre>{escape(str(error))}</pre><p>Mend it, then reload.</p>"))
