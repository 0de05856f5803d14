"""The shipped lessons, a student's copy of them, and the pins that Binder installs."""

import json
import re
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

from dsge_widgets.cli import main
from dsge_widgets.serving.course import CONTENTS, copy_lessons, lessons, lessons_folder

ROOT = Path(__file__).parents[2]


def test_contents_link_every_lesson_in_order():
    cells = json.loads((lessons_folder() / CONTENTS).read_bytes())["cells"]
    text = "".join(line for cell in cells for line in cell["source"])
    assert re.findall(r"\]\((.+?)\)", text) == [lesson.file for lesson in lessons()[1:]]


def test_a_second_copy_keeps_changed_lessons_and_restores_deleted_ones(tmp_path):
    folder = tmp_path / "mes leçons" / "term 1"
    names = [lesson.file for lesson in lessons()]
    assert copy_lessons(folder) == (names, [])
    changed, deleted = names[:2]
    (folder / changed).write_bytes(b"my work")
    (folder / deleted).unlink()
    assert copy_lessons(folder) == ([deleted], [changed])
    assert (folder / changed).read_bytes() == b"my work"
    assert (folder / deleted).read_bytes() == (lessons_folder() / deleted).read_bytes()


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
