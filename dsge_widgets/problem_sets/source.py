"""Reading a set's source: a Python script that `# %% KIND` lines cut into cells."""

import ast
import re
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).with_name("sources")
PROSE = ("text", "question", "answer")
CODE = ("given", "key", "solution", "tests")

_HEADER = re.compile(r"^# %% ?(.*)\n", re.MULTILINE)
_KIND = re.compile(r"question (\d[a-z]) (\d+)|text|answer|" + "|".join(CODE))


@dataclass(frozen=True)
class Cell:
    """`part` and `marks` are those of the last question, such as "2b" and 3."""

    kind: str
    text: str
    part: str = ""
    marks: int = 0


def sources() -> dict[str, Path]:
    """Each set's file, by the name of its assignment: ps1, ps2 and so on."""
    return {path.stem.partition("_")[0]: path for path in sorted(FOLDER.glob("ps*.py"))}


def read(path: Path) -> list[Cell]:
    """The docstring is the opening text, and the imports below it are the first code cell."""
    head, *pieces = _HEADER.split(path.read_text(encoding="utf-8"))
    tree = ast.parse(head)
    lines = head.splitlines()[tree.body[1].lineno - 1 :]
    imports = "\n".join(line for line in lines if "problem_sets.markers" not in line)
    cells = [Cell("text", ast.get_docstring(tree) or ""), Cell("given", imports.strip())]
    part, marks = "", 0
    for header, body in zip(pieces[::2], pieces[1::2]):
        if not (match := _KIND.fullmatch(header)):
            raise ValueError(f"{path.name}: `# %% {header}` names no kind of cell.")
        if match[1]:
            part, marks = match[1], int(match[2])
        kind = header.split()[0]
        text = ast.literal_eval(body.strip()) if kind in PROSE else body
        cells.append(Cell(kind, text.strip(), part, marks))
    return cells
