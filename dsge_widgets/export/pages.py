"""The files of the site: a page for each notebook, its charts, and what the pages share."""

from collections.abc import Iterator, Mapping
from html import escape
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

import jinja2
import nbformat
from nbconvert.filters import strip_ansi

from ..serving.config import TEMPLATE
from ..serving.course import CONTENTS, Lesson
from ..teaching.card import static_assets
from .execution import executed, read
from .maths import with_glyphs_once
from .prose import prose

_STYLES, _SCRIPTS = ("course", "sections", "handout"), ("sections", "prose", "handout")
_OWN = Path(str(files(__package__)))
_PAGE = jinja2.Environment(loader=jinja2.FileSystemLoader([_OWN, TEMPLATE]), autoescape=True)


def page_name(lesson: Lesson) -> str:
    return lesson.file.removesuffix(".ipynb") + ".html"


def shared_files() -> dict[str, bytes]:
    """The live page's own look and scripts, less those that need a kernel."""
    styles = [*(TEMPLATE / "static" / f"{name}.css" for name in _STYLES), _OWN / "static.css"]
    scripts = [TEMPLATE / "static" / f"{name}.js" for name in _SCRIPTS]
    return {
        "course.css": b"\n".join(path.read_bytes() for path in styles),
        "course.js": b"\n".join(path.read_bytes() for path in scripts),
    }


def listing(lessons: list[Lesson]) -> nbformat.NotebookNode:
    """A contents page for a folder that has none."""
    items = [f'<li><a href="{quote(each.file)}">{escape(each.title)}</a></li>' for each in lessons]
    text = f"# Contents\n\n<ol>{''.join(items)}</ol>"
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])


class Page:
    """A lesson is run and shows no code. A lab is not run, shows its code, and can be downloaded.

    `files` maps each name in the site to its content.
    """

    def __init__(
        self, folder: Path, lesson: Lesson, offered: list[Lesson], binder: Mapping[str, str]
    ) -> None:
        self._folder, self._lesson = folder, lesson
        self._pages = {CONTENTS, *(each.file for each in offered)}
        self.files: dict[str, bytes] = {}
        path = folder / lesson.file
        if lesson.is_lab:
            notebook, self.files[lesson.file] = read(path), path.read_bytes()
        else:
            notebook = executed(path) if lesson in offered else listing(offered)
        self.html = _PAGE.get_template("page.html").render(
            lesson=lesson,
            contents="" if lesson.file == CONTENTS else "index.html",
            binder=binder,
            cards=static_assets(),
            blocks=[block for cell in notebook.cells for block in self._blocks(cell)],
        )
        self.files[page_name(lesson)] = with_glyphs_once(self.html).encode()

    def _blocks(self, cell: nbformat.NotebookNode) -> Iterator[tuple[str, str]]:
        """The CSS classes and the HTML of each thing that a cell shows."""
        if cell.cell_type == "markdown":
            attachments = cell.get("attachments")
            yield "course-prose", prose(cell.source, self._folder, self._pages, attachments)
        elif cell.cell_type == "code" and self._lesson.is_lab:
            yield "course-prose", f"<pre>{escape(cell.source)}</pre>"
        for output in () if self._lesson.is_lab else cell.get("outputs", ()):
            if output.get("name") == "stdout":
                yield "course-prose", f"<pre>{escape(strip_ansi(output.text))}</pre>"
            elif "data" in output:
                yield self._output(output.data)

    def _output(self, data: Mapping[str, str]) -> tuple[str, str]:
        words = escape(data.get("text/plain", ""))
        if "image/svg+xml" in data:
            name = f"charts/{Path(self._lesson.file).stem}-{len(self.files) + 1}.svg"
            self.files[name] = data["image/svg+xml"].encode()
            image = f'<a href="{quote(name)}"><img src="{quote(name)}" alt="{words}"></a>'
            return "course-widget course-narrow course-chart", image
        if html := data.get("text/html"):
            is_card = "dw-card" in html.partition(">")[0]
            return "course-widget course-narrow" if is_card else "course-prose", html
        if text := data.get("text/markdown") or data.get("text/latex"):
            return "course-prose", prose(text, self._folder, self._pages)
        for kind in ("image/png", "image/jpeg"):
            if kind in data:
                return "course-prose", f'<img src="data:{kind};base64,{data[kind]}" alt="{words}">'
        return "course-prose", f"<pre>{words}</pre>"
