"""The served page in a browser: its look, its privacy, and the life of its kernel."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect
from support import pages, servers
from support.clients import Client
from support.servers import is_running, wait_until
from support.stand_ins import HELD_PAGE, TRIVIAL_CHART

pytestmark = pytest.mark.xdist_group("classroom")

CONTENTS = "# Contents\n\n[The lesson](lesson.ipynb) and [a slow page](held.ipynb)"
PROSE = r"""# Risk & return

A long sum, in $\gamma$, and [the contents](index.ipynb):

$$y_t = \sum_i y_i e_{t-i} + \sum_j \sum_i y_{ji} e_{t-j} e_{t-i} + \sum_k \sum_j \sum_i y_{kji}
e_{t-k} e_{t-j} e_{t-i} + y_{\sigma^2} + \sum_i y_{\sigma^2 i} e_{t-i}$$

| deterministic_steady_state | stochastic_steady_state | ergodic_mean_of_the_variable |
| --- | --- | --- |
| 1 | 2 | 3 |
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A course's web site. It has two origins: as `localhost` and as `127.0.0.1`."""
    folder = tmp_path_factory.mktemp("site")
    files = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        server.folder = folder
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def room(browser, site, tmp_path_factory):
    """A server that opens one page at a time, and that one origin may frame."""
    folder = tmp_path_factory.mktemp("room")
    servers.write_notebook(folder / "index.ipynb", CONTENTS)
    servers.write_notebook(folder / "held.ipynb", HELD_PAGE)
    servers.write_notebook(folder / "lesson.ipynb", PROSE, TRIVIAL_CHART)
    allowed = ("--frame-origin", f"http://localhost:{site.server_port}/")
    with servers.serve(folder, *allowed, command=servers.ONE_TURN) as server:
        server.folder = folder
        server.lesson = f"{server.url}voila/render/lesson.ipynb"
        yield server


def background(page):
    return page.evaluate("getComputedStyle(document.body).backgroundColor")


def test_fits_a_phone_and_keeps_the_theme_from_page_to_page(room, new_visitor):
    page = new_visitor(width=400).page
    page.goto(f"{room.url}?theme=dark")
    dark = background(page)
    page.get_by_text("The lesson").click()
    pages.wait_until_drawn(page)
    assert page.title() == "Risk & return"
    assert background(page) == dark == "rgb(17, 17, 17)"
    expect(page.locator("mjx-container")).to_have_count(2)
    expect(page.locator(".course-tied")).to_contain_text(",")
    assert page.evaluate("document.documentElement.scrollWidth") == 400

    moved = pages.move_slider(page)
    page.get_by_text("Light theme").click()
    expect(page.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")
    assert pages.curves(page) == moved
    page.get_by_text("← Contents").click()
    expect(page).to_have_title("Contents")
    assert background(page) != dark


def test_visitors_are_kept_apart_and_closing_a_page_ends_its_kernel(room, new_visitor):
    wait_until(lambda: not room.kernels(), "an empty room")
    first = new_visitor().open(room.lesson)
    (first_kernel,) = room.kernels()
    untouched = pages.curves(first)
    moved = pages.move_slider(first, "End")
    second = new_visitor().open(room.lesson)
    assert pages.curves(second) == untouched
    pages.move_slider(second, "Home")
    assert pages.curves(first) == moved

    first.close(run_before_unload=True)
    wait_until(lambda: not is_running(first_kernel), "the kernel to end", 20)
    assert pages.move_slider(second, "End") == moved
    # A phone hides a page without the event that Voila listens for.
    second.evaluate("dispatchEvent(new Event('pagehide'))")
    wait_until(lambda: not room.kernels(), "an empty room", 20)


def test_a_dead_kernel_is_reported_and_a_reload_recovers(room, new_visitor):
    wait_until(lambda: not room.kernels(), "an empty room")
    page = new_visitor().open(room.lesson)
    room.kernels()[0].kill()
    expect(page.get_by_role("alert")).to_contain_text("has stopped", timeout=30_000)
    with page.expect_navigation():
        page.get_by_role("button", name="Reload").click()
    pages.wait_until_drawn(page)
    pages.move_slider(page)
    assert len(room.kernels()) == 1


def test_a_page_in_the_queue_says_so_and_then_opens_by_itself(room, new_visitor):
    ahead = Client(room.url).begin("held.ipynb?go")
    ahead.until("kernelId")
    page, address = new_visitor().page, f"{room.lesson}?reveal=all&theme=dark"
    page.goto(address, wait_until="commit")
    expect(page.locator("#course-queue")).to_contain_text("number 1", timeout=pages.PATIENCE)
    expect(page.locator("#course-queue")).to_be_visible()
    (room.folder / "go").touch()
    pages.wait_until_drawn(page)
    expect(page.locator("#course-queue")).to_be_hidden()
    pages.move_slider(page)
    assert page.url == address
    Client(room.url).join(ahead.until("</html>")).leave()


def test_only_the_named_site_can_frame_a_page(room, site, new_visitor):
    wait_until(lambda: not room.kernels(), "an empty room")
    frame = '<iframe src="{}" width="1000" height="850"></iframe>'
    (site.folder / "lesson.html").write_text(frame.format(room.lesson), encoding="utf-8")
    (site.folder / "contents.html").write_text(frame.format(room.url), encoding="utf-8")
    page = new_visitor().page
    page.goto(f"http://localhost:{site.server_port}/lesson.html")
    pages.wait_until_drawn(page.frames[1])
    pages.move_slider(page.frames[1])
    # The frame has no cookies, being of another site, and yet it ends its kernel.
    with page.expect_console_message(lambda message: "frame-ancestors" in message.text):
        page.goto(f"http://127.0.0.1:{site.server_port}/contents.html")
    expect(page.frame_locator("iframe").get_by_text("The lesson")).to_have_count(0)
    wait_until(lambda: not room.kernels(), "an empty room", 20)


def test_a_users_file_becomes_an_explorer_and_its_words_stay_text(tmp_path, new_visitor):
    path = tmp_path / "l'été {1+1} $x$ &amp;.mod"
    text = """
        var y; varexo e; parameters rho; rho = @{persistence};
        model; y = rho*y(-1) + e; end;
        shocks; var e = 1; end;
        disp('<img src=x> $z$')
    """
    path.write_text(text, encoding="utf-8")
    with servers.serve(path.name, "-D", "persistence=0.37", cwd=tmp_path) as server:
        visitor = new_visitor()
        page = visitor.open(server.url)
        expect(page.locator(".course-widget")).to_contain_text(path.stem)
        expect(page.locator(".course-widget")).to_contain_text("0.37")
        expect(page.locator(".course-widget")).to_contain_text("<img src=x> $z$")
        pages.move_slider(page)

        path.write_text(text.replace("rho*", "rhoo*"), encoding="utf-8")
        visitor.open(server.url)
        expect(page.locator(".course-prose pre")).to_contain_text("Did you mean `rho`?")
        visitor.leave()
