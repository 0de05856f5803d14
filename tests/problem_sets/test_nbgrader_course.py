"""`dsge-widgets problem-sets`: its folder, that folder under nbgrader, and who may see it."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig

import nbformat
import pytest
from support import servers
from support.clients import Client
from support.problem_sets import NAMES, SEED, copied, instructors, is_function

from dsge_widgets.cli import main
from dsge_widgets.problem_sets import folder as course_folder
from dsge_widgets.serving import course

pytestmark = pytest.mark.xdist_group("problem_sets")

SECRETS = re.compile(r"BEGIN SOLUTION|HIDDEN TESTS|Mark scheme|--seed")


@pytest.fixture
def write(monkeypatch):
    """The command, with each notebook worked out once for all the tests."""
    monkeypatch.setattr(
        course_folder, "notebook", lambda path, seed: instructors(path.stem[:3], seed)
    )
    return lambda folder, seed=SEED: main(["problem-sets", str(folder), "--seed", str(seed)])


def contents(folder):
    files = filter(os.path.isfile, folder.rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_it_writes_a_course(write, tmp_path):
    assert write(tmp_path / "my course") == 0
    notebooks = {f"source/{name}/{name}.ipynb" for name in NAMES}
    assert set(contents(tmp_path / "my course")) == {"nbgrader_config.py", *notebooks}


def test_it_needs_no_nbgrader(tmp_path):
    command = servers.patched(
        "sys.modules['nbgrader'] = None",
        "from dsge_widgets.problem_sets import folder",
        "one = {'ps4': folder.sources()['ps4']}; folder.sources = lambda: one",
    )
    subprocess.run([*command, "problem-sets", tmp_path, "--seed", str(SEED)], check=True)
    written = nbformat.read(tmp_path / "source/ps4/ps4.ipynb", 4)
    assert written.cells[4] == instructors("ps4").cells[4]


def test_it_restores_what_is_missing_and_writes_over_nothing(write, tmp_path, capsys):
    write(tmp_path)
    (tmp_path / "nbgrader_config.py").write_text("mine", encoding="utf-8")
    before = contents(tmp_path)
    shutil.rmtree(tmp_path / "source/ps3")
    assert write(tmp_path) == 0 and contents(tmp_path) == before
    assert re.findall(r"Kept your (\S+),", capsys.readouterr().out) == ["nbgrader_config.py"]
    assert write(tmp_path, seed=1) == 0 and contents(tmp_path) == before
    assert capsys.readouterr().out.count("Kept your") == 8


@pytest.mark.skipif(os.name == "nt", reason="needs symbolic links")
def test_it_does_not_write_through_a_broken_link(write, tmp_path):
    (tmp_path / "nbgrader_config.py").symlink_to(tmp_path / "elsewhere")
    assert write(tmp_path) == 0 and not (tmp_path / "elsewhere").exists()


def test_a_file_in_the_way_is_named(write, tmp_path, capsys):
    (tmp_path / "source").write_text("mine", encoding="utf-8")
    assert write(tmp_path / "source") == 1 and "source is a file" in capsys.readouterr().err
    assert write(tmp_path) == 1 and "Cannot write" in capsys.readouterr().err
    assert (tmp_path / "source").read_text(encoding="utf-8") == "mine"


@pytest.mark.parametrize("seed", [[], ["--seed", "-1"], ["--seed", "autumn"]])
def test_the_seed_must_be_a_whole_number(tmp_path, seed, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["problem-sets", str(tmp_path), *seed])
    assert "--seed" in capsys.readouterr().err and not contents(tmp_path)


def test_lab_copies_no_solution(tmp_path):
    course.copy_lessons(tmp_path)
    files = contents(tmp_path)
    assert course.CONTENTS in files
    assert not [name for name in files if SECRETS.search(files[name].decode("latin-1"))]


def test_serve_gives_no_set_even_if_the_contents_link_to_it(write, tmp_path):
    write(tmp_path)
    routes = []
    for name in NAMES:
        routes += [f"source/{name}/{name}.ipynb", f"{name}.ipynb"]
        shutil.copy(tmp_path / routes[-2], tmp_path)
    links = " ".join(f"[set]({route})" for route in routes)
    servers.write_notebook(tmp_path / "index.ipynb", f"# Contents\n{links}")
    with servers.serve(tmp_path, "--no-fork") as server:
        visitor = Client(server.url)
        assert visitor.fetch("voila/render/index.ipynb")[0] == 200
        for prefix in ("voila/render/", "voila/files/", "files/", "api/contents/"):
            for route in routes:
                status, text = visitor.fetch(prefix + route)
                assert status in (403, 404) and not SECRETS.search(text), prefix + route


@pytest.fixture
def activated(monkeypatch):
    """nbgrader runs `alembic`, which it looks for on the path."""
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)


def nbgrader(folder, *arguments):
    # jsonschema takes seconds to import an optional grammar that notebooks do not use.
    start = "import runpy, sys; sys.modules['rfc3987_syntax'] = None; runpy.run_module('nbgrader')"
    done = subprocess.run(
        [sys.executable, "-c", start, *arguments],
        cwd=folder,
        env=os.environ | servers.private_jupyter(folder),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def assert_holds_no_solution(release, source):
    text = "\n".join(cell.source for cell in release.cells)
    assert not SECRETS.search(nbformat.writes(release))
    for cell in source.cells:
        if cell.id.endswith("answer"):
            assert release.cells[source.cells.index(cell)].source == "YOUR ANSWER HERE"
        for secret in re.findall(r"### BEGIN .*?\n(.*?)### END", cell.source, re.DOTALL):
            lines = [line.strip() for line in secret.splitlines() if len(line.strip()) > 60]
            answers = re.findall(r"\d\.\d{9,}", secret)
            shown = {line.strip() for line in text.splitlines()}
            assert not shown.intersection(lines) and not any(map(text.__contains__, answers))


def hand_in(folder, student, name, answers):
    """The release, with the cells that `answers` names filled in."""
    submission = nbformat.read(folder / f"release/{name}/{name}.ipynb", 4)
    for cell in submission.cells:
        cell.source = answers.get(cell.metadata.nbgrader.grade_id, cell.source)
    path = folder / f"submitted/{student}/{name}/{name}.ipynb"
    path.parent.mkdir(parents=True)
    nbformat.write(submission, path)


@pytest.mark.parametrize(
    "name",
    [name if name == "ps4" else pytest.param(name, marks=pytest.mark.slow) for name in NAMES],
)
def test_nbgrader_releases_and_marks(name, write, activated, tmp_path):
    api = pytest.importorskip("nbgrader.api")
    write(tmp_path)
    nbgrader(tmp_path, "generate_assignment", name)
    source = instructors(name)
    assert list(contents(tmp_path / "release")) == [f"{name}/{name}.ipynb"]
    assert_holds_no_solution(nbformat.read(tmp_path / f"release/{name}/{name}.ipynb", 4), source)

    solutions = [cell for cell in source.cells if cell.id.endswith("solution")]
    right = {cell.id: cell.source for cell in source.cells if cell.metadata.nbgrader.solution}
    # A harmless warning in a test must cost no marks.
    noisy = "\nimport sys\ndef assert_allclose(*a, _check=assert_allclose, **k):\n"
    noisy += "    print('careful', file=sys.stderr); _check(*a, **k)"
    hand_in(tmp_path, "right", name, right | {"1a-solution": right["1a-solution"] + noisy})
    # This one leaves 1a undone, blanks its tests, and copies another seed's numbers.
    numbers = {cell.id: copied(name, cell.id) for cell in solutions if not is_function(cell)}
    functions = {cell.id: cell.source for cell in solutions[1:] if is_function(cell)}
    hand_in(tmp_path, "wrong", name, numbers | functions | {"1a-tests": "pass"})
    nbgrader(tmp_path, "autograde", name)

    with api.Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}", "dsge") as gradebook:
        for cell in (cell for cell in source.cells if cell.metadata.nbgrader.grade):
            good, bad = (gradebook.find_grade(cell.id, name, name, s) for s in ("right", "wrong"))
            points = cell.metadata.nbgrader.points
            if cell.cell_type == "markdown":
                assert good.needs_manual_grade and good.max_score == points and bad.score == 0
            else:
                earned = cell.id.replace("tests", "solution") in functions
                assert (good.score, bad.score) == (points, points * earned), cell.id
