"""The nbgrader course folder, in which no file is ever written over."""

from pathlib import Path

import nbformat

from ..serving import CommandError
from .notebook import notebook
from .source import sources

CONFIG = """\
c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "dsge"

# Seconds for one cell, with room for a slow search on a busy machine.
c.Execute.timeout = 120

# nbgrader gives no marks to a test that writes to standard error, as a harmless warning or a
# progress bar does. Only an exception should fail a test.
c.IgnorePattern.enabled = True
c.IgnorePattern.pattern = ".*"
"""


def write_course(folder: Path, seed: int) -> tuple[list[str], list[str]]:
    """Returns the names written, and the names kept although they differ from this seed's."""
    if folder.exists() and not folder.is_dir():
        raise CommandError(f"{folder} is a file. Name a folder for the problem sets.")
    files = {"nbgrader_config.py": CONFIG}
    for name, path in sources().items():
        files[f"source/{name}/{name}.ipynb"] = nbformat.writes(notebook(path, seed)) + "\n"
    written, kept = [], []
    for name, text in files.items():
        path, content = folder / name, text.encode()
        try:
            if not (path.exists() or path.is_symlink()):
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("xb") as file:
                    file.write(content)
                written.append(name)
            elif not path.is_file() or path.read_bytes() != content:
                kept.append(name)
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from None
    return written, kept
