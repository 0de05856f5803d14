"""`dsge-widgets lab`: a lesson in JupyterLab, and on the Voila route beside it."""

import pytest
from playwright.sync_api import expect
from support import pages, servers

pytestmark = pytest.mark.xdist_group("jupyterlab")

LESSON = "01_brock_mirman.ipynb"


def test_a_lesson_runs_in_jupyterlab_from_the_students_copy(tmp_path, new_visitor):
    folder = tmp_path / "my lessons"
    command = [*servers.COMMAND, "lab", folder, "--no-browser", "--port", servers.free_port()]
    ready = r"(http://127\.0\.0\.1:\d+/lab/tree/index\.ipynb\?token=\w+)"
    with servers.Server(command, ready, servers.private_jupyter(tmp_path)) as server:
        assert (folder / LESSON).is_file()
        visitor = new_visitor()
        page = visitor.open(server.url.replace("lab/tree/", "voila/render/"))
        widths = "[...document.images].map((image) => image.naturalWidth)"
        page.wait_for_function(f"{widths}.length > 10 && {widths}.every(Boolean)")
        page.locator(f"li a[href='{LESSON}']").click()
        page.wait_for_url(f"**/{LESSON}")
        pages.wait_until_drawn(page)
        expect(page.locator(".course-prose mjx-container").first).to_be_visible()
        page.get_by_role("link", name="Open in JupyterLab").click()
        notebook = pages.run_in_jupyterlab(page)
        expect(notebook.locator(".jp-RenderedMarkdown mjx-container").first).to_be_attached()
        expect(notebook.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(
            0
        )
        pages.move_slider(notebook)

        servers.write_notebook(folder / "lab_mine.ipynb", "open('ran', 'w')")
        lab = f"{server.url.partition('/lab/')[0]}/voila/render/lab_mine.ipynb"
        sent_on = page.request.get(lab, max_redirects=0)
        assert sent_on.headers["location"] == "/lab/tree/lab_mine.ipynb"
        assert not (folder / "ran").exists()
        visitor.leave()
