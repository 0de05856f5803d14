"""Where the lessons are, which of them a folder offers, and how a student gets a copy."""

import json
import re
import shutil
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from urllib.parse import unquote

CONTENTS = "index.ipynb"
PICTURES = "pictures"
LAB_PREFIX = "lab_"

# The target of a link to a notebook: [a](b), [a](<b c>), [a]: b or href="b".
_LINK = re.compile(
    r"""(?:\]\(|\]:|href\s*=)\s*["'<]?((?:[^\n()<>"]|\([^\n()]*\))+?\.ipynb)(?![\w.])"""
)
_GRADER_MARK = re.compile(r"BEGIN (SOLUTION|HIDDEN TESTS|MARK SCHEME)")


@dataclass(frozen=True)
class Lesson:
    """One notebook of the course."""

    file: str
    title: str
    prose: str = ""
    code: str = ""
    graded: bool = False
    """Whether it is written for nbgrader, and so may hold solutions."""

    @property
    def is_lab(self) -> bool:
        """Whether it is for JupyterLab only, because the student writes its code."""
        return self.file.startswith(LAB_PREFIX)


def lessons_folder() -> Path:
    """The shipped lessons: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "lessons"
    return installed if installed.is_dir() else package.parent / "lessons"


def notebooks(folder: Path | None = None) -> list[Lesson]:
    """Every notebook directly in a folder, by name, but the contents page first."""
    paths = filter(Path.is_file, (folder or lessons_folder()).glob("[!.]*.ipynb"))
    ordered = sorted(paths, key=lambda path: (path.name != CONTENTS, path.name))
    return [_read(path, path.stat().st_mtime_ns, path.stat().st_size) for path in ordered]


def contents(folder: Path | None = None) -> list[Lesson]:
    """What a folder offers, in teaching order: the contents page, then the notebooks it links to.

    If there is no such page, or it has no link to a notebook, the folder offers all its notebooks.
    It never offers a page that is written for nbgrader. A lab is only named, and never shown.
    """
    found = {notebook.file: notebook for notebook in notebooks(folder)}
    links = _LINK.findall(found[CONTENTS].prose) if CONTENTS in found else []
    names = [CONTENTS, *(unquote(link).removeprefix("./") for link in links)] if links else found
    listed = (found[name] for name in dict.fromkeys(names) if name in found)
    return [notebook for notebook in listed if notebook.is_lab or not notebook.graded]


def lessons(folder: Path | None = None) -> list[Lesson]:
    """The contents without the labs: the notebooks that are shown as pages."""
    return [notebook for notebook in contents(folder) if not notebook.is_lab]


def copy_lessons(target: Path) -> tuple[list[str], list[str]]:
    """Copy the notebooks and pictures that `target` lacks, and never write over a file.

    Returns the names copied, and the names kept although they differ from the shipped ones.
    """
    shipped = lessons_folder()
    pictures = sorted(f"{PICTURES}/{path.name}" for path in shipped.glob(f"{PICTURES}/[!.]*.*"))
    target.mkdir(parents=True, exist_ok=True)
    copied, kept = [], []
    for name in [*(notebook.file for notebook in notebooks(shipped)), *pictures]:
        source, copy = shipped / name, target / name
        if _is_taken(copy.parent) and not copy.parent.is_dir():
            kept.append(copy.parent.name)
        elif not _is_taken(copy):
            copy.parent.mkdir(exist_ok=True)
            shutil.copyfile(source, copy)
            copied.append(name)
        elif not copy.is_file() or copy.read_bytes() != source.read_bytes():
            kept.append(name)
    return copied, list(dict.fromkeys(kept))


def _is_taken(path: Path) -> bool:
    return path.exists() or path.is_symlink()


@lru_cache(maxsize=256)
def _read(path: Path, *_version: int) -> Lesson:
    """A notebook's title is the heading on its first line, or else the name of its file."""
    try:
        cells = json.loads(path.read_bytes())["cells"]
        texts = [(cell["cell_type"], "".join(cell["source"])) for cell in cells]
        marks = [cell.get("metadata", {}).get("nbgrader", {}) for cell in cells]
        graded = any(mark.get(key) for mark in marks for key in ("solution", "grade", "task"))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return Lesson(path.name, path.stem)
    first_line = texts[0][1].partition("\n")[0] if texts else ""
    return Lesson(
        path.name,
        title=first_line[2:].strip() if first_line.startswith("# ") else path.stem,
        prose="\n".join(text for kind, text in texts if kind == "markdown"),
        code="\n".join(text for kind, text in texts if kind == "code"),
        graded=graded or any(_GRADER_MARK.search(text) for _, text in texts),
    )
