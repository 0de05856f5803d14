"""`dsge-widgets export`: what the site holds, and what it leaves alone."""

import json
import re
import shutil

import pytest
from nbformat.v4 import new_code_cell
from support.sites import export, two_lessons, write

from dsge_widgets.cli import main
from dsge_widgets.export.execution import read
from dsge_widgets.export.prose import prose
from dsge_widgets.export.target import RECORD
from dsge_widgets.serving.course import contents, lessons_folder, notebooks


@pytest.fixture
def lessons(tmp_path):
    return two_lessons(tmp_path / "mine")


QUICK = ("index.ipynb", "glossary.ipynb", "02_precautionary_saving.ipynb")


@pytest.mark.parametrize(
    "notebook",
    [
        pytest.param(n, id=n.file, marks=[pytest.mark.slow] * (n.file not in QUICK))
        for n in notebooks()
    ],
)
def test_every_formula_is_typeset_and_every_link_leads_to_a_page(notebook):
    cells = read(lessons_folder() / notebook.file).cells
    markdown = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    html = prose(markdown, lessons_folder(), {lesson.file for lesson in contents()})
    assert not re.findall(r'class="course-tex">[^<]*|href="[^"]*\.ipynb|src="pictures', html)
    text = re.sub(r"<(pre|code)\b.*?</\1>|<[^>]*>", "", html, flags=re.S)
    assert not re.findall(r".{0,20}(?:\$|\\[a-z]{2}).{0,20}", text)


def test_a_second_export_replaces_and_removes_only_its_own_files(lessons, tmp_path):
    site = tmp_path / "site"
    assert export(site, lessons) == 0
    (site / "notes.txt").write_text("mine", encoding="utf-8")
    (lessons / "two.ipynb").unlink()
    write(lessons / "week 1.ipynb", "# Revised")
    assert export(site, lessons) == 0
    assert "Revised" in (site / "week 1.html").read_text(encoding="utf-8")
    assert not (site / "two.html").exists() and (site / "notes.txt").exists()


@pytest.mark.parametrize("exported_before", [False, True])
def test_a_file_of_the_users_is_never_written_over(lessons, tmp_path, capsys, exported_before):
    site = tmp_path / "site"
    site.mkdir()
    if exported_before:
        assert export(site, lessons) == 0
    (site / "two.html").write_bytes(b"my work")
    before = {path: path.read_bytes() for path in site.iterdir()}
    assert export(site, lessons) == 1
    assert "`two.html`" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in site.iterdir()} == before


def test_a_record_cannot_reach_outside_the_site(lessons, tmp_path):
    site, outside = tmp_path / "site", tmp_path / "kept.html"
    assert export(site, lessons) == 0
    shutil.copy(site / "two.html", outside)
    record = json.loads((site / RECORD).read_bytes())
    record["sha256"] |= dict.fromkeys(["../kept.html", str(outside)], record["sha256"]["two.html"])
    (site / RECORD).write_text(json.dumps(record), encoding="utf-8")
    assert export(site, lessons) == 0 and outside.exists()


def test_a_lab_is_not_run_and_marked_work_is_left_out(lessons, tmp_path):
    write(lessons / "lab_one.ipynb", "# Lab", new_code_cell("1 / 0"))
    write(lessons / "exam.ipynb", new_code_cell("### BEGIN SOLUTION\n1\n### END SOLUTION"))
    site = tmp_path / "site"
    assert export(site, lessons) == 0
    assert "<pre>1 / 0</pre>" in (site / "lab_one.html").read_text(encoding="utf-8")
    assert (site / "lab_one.ipynb").exists() and not list(site.glob("exam*"))


def test_a_cell_that_fails_is_named_and_nothing_is_written(lessons, tmp_path, capsys):
    write(lessons / "two.ipynb", "# Two", new_code_cell("1 / 0"))
    assert export(tmp_path / "site", lessons) == 1
    assert "two.ipynb, cell 2: ZeroDivisionError" in capsys.readouterr().err
    assert not (tmp_path / "site").exists()


def test_folders_that_will_not_do_are_explained(lessons, tmp_path, capsys):
    assert export(tmp_path / "site", tmp_path / "nowhere") == 1
    assert export(lessons / "two.ipynb", lessons) == 1
    (lessons / "two.ipynb").write_bytes(b"{")
    assert export(tmp_path / "site", lessons) == 1
    errors = capsys.readouterr().err
    assert all(words in errors for words in ("with notebooks", "is a file", "cannot be read"))


@pytest.mark.slow
def test_the_whole_course(tmp_path):
    assert main(["export", str(tmp_path)]) == 0
    for lesson in contents():
        page = (tmp_path / lesson.file).with_suffix(".html").read_text(encoding="utf-8")
        assert 'class="dw-problem"' not in page
        assert ("charts/" in page) == lesson.file[0].isdigit()
