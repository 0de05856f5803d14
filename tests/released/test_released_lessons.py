"""Notebooks copied from the release still run, and its links open today's lessons whole."""

import ast
import json
from pathlib import Path
from urllib.parse import parse_qsl

import nbformat
import pytest

import dsge_widgets as dw
from dsge_widgets.serving.course import lessons_folder
from dsge_widgets.widgets.controls import link

DATA = Path(__file__).parents[1] / "data" / "released"
COPIES = sorted((DATA / "lessons").glob("*.ipynb"))
LINKS = json.loads((DATA / "links.json").read_text(encoding="utf-8"))


def shown_by(path, query, monkeypatch):
    """What each cell shows, on a page under Voila opened with this query."""
    monkeypatch.setenv("QUERY_STRING", query)
    monkeypatch.setenv("VOILA_REQUEST_URL", f"http://localhost/{path.name}?{query}")
    link._page.cache_clear()
    names, shown = {"__name__": "__main__"}, []
    for cell in nbformat.read(path, as_version=4).cells:
        tree = ast.parse(cell.source if cell.cell_type == "code" else "")
        last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
        exec(compile(tree, path.name, "exec"), names)
        if last:
            shown.append(eval(compile(ast.Expression(last.value), path.name, "eval"), names))
    return shown


@pytest.fixture(autouse=True)
def fresh_page():
    yield
    link._page.cache_clear()


@pytest.mark.parametrize("copy", COPIES, ids=lambda path: path.stem)
def test_a_copied_notebook_runs_and_its_address_stands(copy, monkeypatch):
    assert (lessons_folder() / copy.name).is_file()
    for shown in shown_by(copy, "", monkeypatch):
        assert getattr(shown, "error", None) is None
        if isinstance(shown, dw.teaching.Exercise):
            assert not shown.check(98765)
            assert shown.feedback.startswith("Not yet")


@pytest.mark.parametrize("end", ["lowest", "highest"])
@pytest.mark.parametrize("name", LINKS)
def test_a_link_sets_every_control_that_it_set(name, end, monkeypatch):
    query = LINKS[name][end]
    shown = shown_by(lessons_folder() / f"{name}.ipynb", query, monkeypatch)
    views = {repr(view).split()[1]: view for view in shown if isinstance(view, dw.views.View)}
    assert set(LINKS[name]["views"]) <= views.keys()
    for pair, text in parse_qsl(query):
        if not pair.startswith("link-"):
            view, _, key = pair.rpartition(".")
            value = views[view or "explorer"].controls.values[key]
            assert value == (text if isinstance(value, str) else float(text)), pair
    assert link.current_page().notes() == []
