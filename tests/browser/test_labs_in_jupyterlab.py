"""A solved lab in JupyterLab: its checks pass in a real kernel, and its slider moves a chart."""

import nbformat
import pytest
from playwright.sync_api import expect
from support import labs, pages, servers

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("jupyterlab")]


@pytest.mark.parametrize("name", labs.NAMES)
def test_a_solved_lab_runs_in_jupyterlab(name, tmp_path, new_visitor):
    folder = tmp_path / "lessons"
    folder.mkdir()
    nbformat.write(labs.LabNotebook(name).solved(), folder / f"{name}.ipynb")
    command = [*servers.COMMAND, "lab", folder, "--no-browser", "--port", servers.free_port()]
    ready = r"(http://127\.0\.0\.1:\d+/lab/tree/index\.ipynb\?token=\w+)"
    with servers.Server(command, ready, servers.private_jupyter(tmp_path)) as server:
        visitor = new_visitor()
        visitor.page.goto(server.url.replace("index", name))
        notebook = pages.run_in_jupyterlab(visitor.page)
        expect(notebook.locator(".dw-check[data-verdict=right]").first).to_be_attached()
        expect(notebook.locator("mjx-merror, [data-mime-type$='.stderr']")).to_have_count(0)
        pages.move_slider(notebook)
        visitor.leave()
