"""The shipped lessons, a student's copy of them, and the pins that Binder installs."""

import re
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from support.servers import write_notebook

from dsge_widgets.cli import main
from dsge_widgets.serving import course
from dsge_widgets.serving.course import (
    CONTENTS,
    contents,
    copy_lessons,
    lessons,
    lessons_folder,
    notebooks,
)

ROOT = Path(__file__).parents[2]


def files(notebooks):
    return [notebook.file for notebook in notebooks]


def test_contents_link_every_shipped_notebook_and_no_other():
    shipped = notebooks()
    assert sorted(files(contents())) == sorted(files(shipped))
    assert set(re.findall(r"[\w-]+\.ipynb", shipped[0].prose)) == set(files(shipped[1:]))


def test_teaching_order_is_that_of_the_links_however_they_are_written(tmp_path):
    order = ["11_b", "00_a", "lab_1", "my été", "copy (1)", "glossary"]
    for name in [*order, "unlisted"]:
        write_notebook(tmp_path / f"{name}.ipynb", f"# {name}")
    assert len(contents(tmp_path)) == 7
    links = """# Contents
    [![](pictures/b.svg)](11_b.ipynb?reveal=all) [a](./00_a.ipynb#top) <a href='lab_1.ipynb'>lab</a>
    [again](11_b.ipynb) [été](my%20%C3%A9t%C3%A9.ipynb "title") [copy](<copy (1).ipynb>)
    [gone](gone.ipynb) [below](old/unlisted.ipynb) [away](https://example.org/unlisted.ipynb)

    [words]: glossary.ipynb
    """
    write_notebook(tmp_path / CONTENTS, links)
    assert [page.title for page in contents(tmp_path)] == ["Contents", *order]
    assert files(lessons(tmp_path)) == [f for f in files(contents(tmp_path)) if f != "lab_1.ipynb"]


def test_labs_and_pictures_are_copied_but_no_other_folder(tmp_path, monkeypatch):
    shipped, copy, blocked = (tmp_path / name for name in ("shipped", "copy", "blocked"))
    names = ["index.ipynb", "lab_1.ipynb", "pictures/a.svg"]
    for name in [*names, "solutions/set_1.ipynb"]:
        (shipped / name).parent.mkdir(exist_ok=True)
        (shipped / name).write_bytes(b"ours")
    monkeypatch.setattr(course, "lessons_folder", lambda: shipped)
    assert copy_lessons(copy) == (names, [])
    (copy / names[2]).write_bytes(b"mine")
    assert copy_lessons(copy) == ([], names[2:])
    assert (copy / names[2]).read_bytes() == b"mine"
    blocked.mkdir()
    (blocked / "pictures").write_bytes(b"mine")
    assert copy_lessons(blocked) == (names[:2], ["pictures"])


def test_a_second_copy_keeps_changed_lessons_and_restores_deleted_ones(tmp_path):
    folder = tmp_path / "mes leçons" / "term 1"
    names, kept = copy_lessons(folder)
    assert set(files(contents())) <= set(names) and not kept
    changed, deleted = names[:2]
    (folder / changed).write_bytes(b"my work")
    (folder / deleted).unlink()
    assert copy_lessons(folder) == ([deleted], [changed])
    assert (folder / changed).read_bytes() == b"my work"
    assert (folder / deleted).read_bytes() == (lessons_folder() / deleted).read_bytes()


def test_a_lab_has_no_badge_for_voila(tmp_path, monkeypatch, capsys):
    write_notebook(tmp_path / "lab_1.ipynb", "# A lab")
    monkeypatch.setattr(course, "lessons_folder", lambda: tmp_path)
    assert main(["links", "https://github.com/a/b"]) == 0
    row = capsys.readouterr().out.splitlines()[-1]
    assert "JupyterLab" in row and "Voila" not in row


def test_lab_explains_a_folder_that_is_a_file(tmp_path, capsys):
    (tmp_path / "notes").write_bytes(b"my work")
    assert main(["lab", str(tmp_path / "notes")]) == 1
    assert "Cannot copy the lessons" in capsys.readouterr().err
    assert (tmp_path / "notes").read_bytes() == b"my work"


def test_binder_pins_every_dependency_at_a_version_that_the_project_allows():
    lines = (ROOT / "binder" / "requirements.txt").read_text(encoding="utf-8").splitlines()
    pins = dict(line.split("==") for line in lines if line and not line.startswith("#"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for needed in map(Requirement, project["dependencies"]):
        assert needed.name in pins, f"binder/requirements.txt lacks {needed.name}"
        assert pins[needed.name] in needed.specifier
