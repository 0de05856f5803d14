"""Where the lessons are, what they are called, and how a student gets a copy."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

CONTENTS = "index.ipynb"


@dataclass(frozen=True)
class Lesson:
    """One page of the course."""

    file: str
    title: str


def lessons_folder() -> Path:
    """The shipped lessons: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "lessons"
    return installed if installed.is_dir() else package.parent / "lessons"


def lessons(folder: Path | None = None) -> list[Lesson]:
    """The notebooks of a folder in teaching order, the contents page first."""
    paths = (folder or lessons_folder()).glob("*.ipynb")
    ordered = sorted(paths, key=lambda path: (path.name != CONTENTS, path.name))
    return [Lesson(path.name, _title(path)) for path in ordered]


def copy_lessons(target: Path) -> tuple[list[str], list[str]]:
    """Copy the lessons that `target` lacks, and never write over a file.

    Returns the names copied, and the names kept although they differ from the shipped ones.
    """
    target.mkdir(parents=True, exist_ok=True)
    copied, kept = [], []
    for lesson in lessons():
        source, copy = lessons_folder() / lesson.file, target / lesson.file
        if not copy.exists() and not copy.is_symlink():
            shutil.copyfile(source, copy)
            copied.append(lesson.file)
        elif not copy.is_file() or copy.read_bytes() != source.read_bytes():
            kept.append(lesson.file)
    return copied, kept


def _title(path: Path) -> str:
    """The heading on a notebook's first line, or else the name of its file."""
    try:
        first_line = "".join(json.loads(path.read_bytes())["cells"][0]["source"]).splitlines()[0]
    except (ValueError, LookupError, TypeError):
        return path.stem
    return first_line[2:].strip() if first_line.startswith("# ") else path.stem
