"""Fixtures that open pages in Chromium. Helpers for driving them are in `support.pages`.

Each `open_*` returns a Playwright page whose widgets are drawn. The test fails at its end if a
page had a script error or asked another host for anything.
"""

from itertools import count
from urllib.parse import urlencode

import pytest
from support import pages, servers


@pytest.fixture(scope="session")
def browser():
    if pages.find_chromium() is None:
        pytest.skip(pages.NO_CHROMIUM)
    with pages.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def course(browser):
    """`dsge-widgets serve` with the shipped lessons."""
    with servers.serve() as server:
        yield server


@pytest.fixture(scope="session")
def scratch(browser, tmp_path_factory):
    """A function that serves the given cells as a notebook and returns its address."""
    folder = tmp_path_factory.mktemp("notebooks")
    servers.write_notebook(folder / "index.ipynb", "# Scratch")
    numbers = count()
    with servers.serve(folder) as server:

        def publish(*cells):
            name = f"notebook_{next(numbers)}.ipynb"
            servers.write_notebook(folder / name, *cells)
            return f"{server.url}voila/render/{name}"

        publish.server = server
        yield publish


def _visitors(browser):
    made = []

    def arrive(**size):
        made.append(pages.Visitor(browser, **size))
        return made[-1]

    yield arrive
    problems = [problem for visitor in made for problem in visitor.problems]
    for visitor in made:
        visitor.leave()
    assert not problems


new_visitor = pytest.fixture(_visitors, name="new_visitor")
module_visitor = pytest.fixture(_visitors, name="module_visitor", scope="module")


def _open(visitor, server, address, query):
    try:
        return visitor.open(f"{address}?{urlencode(query)}" if query else address)
    except Exception as error:
        error.add_note(f"Page: {visitor.problems}\nServer:\n{server.log[-4000:]}")
        raise


@pytest.fixture
def open_lesson(course, new_visitor):
    """`open_lesson("01_brock_mirman", width=400, query={"theme": "dark"})`, with no veils."""

    def open_(name, query=None, **size):
        query = {"reveal": "all", **(query or {})}
        return _open(new_visitor(**size), course, f"{course.url}voila/render/{name}.ipynb", query)

    return open_


@pytest.fixture
def open_notebook(scratch, new_visitor):
    """`open_notebook("# A heading", "import dsge_widgets as dw", "dw.explore()")`."""

    def open_(*cells, query=None, **size):
        return _open(new_visitor(**size), scratch.server, scratch(*cells), query)

    return open_
