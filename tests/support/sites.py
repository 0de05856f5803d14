"""Small folders of notebooks, and their export."""

import nbformat
from nbformat.v4 import new_markdown_cell, new_notebook

from dsge_widgets.cli import main


def write(path, *cells):
    path.parent.mkdir(exist_ok=True)
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    nbformat.write(new_notebook(cells=cells), path)


def export(site, lessons, *more):
    return main(["export", str(site), "--lessons", str(lessons), *more])


def two_lessons(folder):
    write(folder / "week 1.ipynb", "# <b>Week</b> 1\n\nOn to [two](two.ipynb#Top).")
    write(folder / "two.ipynb", "# Two")
    return folder
