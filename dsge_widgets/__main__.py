"""`python -m dsge_widgets`, for when the `dsge-widgets` script is not on the PATH."""

from .cli import main

raise SystemExit(main())
