"""Builds the site from a folder of lessons."""

import sys
from pathlib import Path

from ..serving import CommandError
from ..serving.course import CONTENTS, Lesson, contents, lessons_folder
from ..serving.links import FOLDER, Repository
from .pages import Page, page_name, shared_files
from .target import Target


def export(target: Path, source: Path | None, repository: Repository | None, binder: str) -> None:
    """Nothing is written unless every page was built."""
    folder = source or lessons_folder()
    if not (offered := contents(folder)):
        raise CommandError(f"{folder} is not a folder with notebooks in it.")
    pages = offered if offered[0].file == CONTENTS else [Lesson(CONTENTS, "Contents"), *offered]
    site, files = Target(target), shared_files()
    site.check([*files, *map(page_name, pages)])
    for lesson in pages:
        print(page_name(lesson), flush=True)
        notebook = (_in_repository(source) / (lesson.file if lesson in offered else "")).as_posix()
        routes = {"voila": "voila/render" if lesson in offered else "voila/tree", "lab": "lab/tree"}
        links = {
            name: repository.on_binder(binder, f"{route}/{notebook}")
            for name, route in routes.items()
            if repository
        }
        page = Page(folder, lesson, offered, links)
        if count := page.html.count('class="course-tex"'):
            print(f"Warning: {lesson.file} has TeX left as text ({count}).", file=sys.stderr)
        files |= page.files
    site.write(files)
    print(f"Open {target / 'index.html'}")


def _in_repository(source: Path | None) -> Path:
    """Where Binder will find the lessons: their place in their own checkout, if they have one."""
    if source is None:
        return Path(FOLDER)
    folder = source.resolve()
    tops = (top for top in (folder, *folder.parents) if (top / ".git").exists())
    return folder.relative_to(next(tops, folder.parent))
