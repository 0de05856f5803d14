"""Sets up a Jupyter server for the course. Jupyter runs this file from its configuration path."""

from dsge_widgets.serving.config import configure_jupyter

configure_jupyter(get_config())  # type: ignore[name-defined]  # noqa: F821
