"""Pages in a real Chromium, for tests and benchmarks."""

import os
import re
import shutil
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import sync_playwright

SETTING = "DSGE_WIDGETS_CHROMIUM"
NO_CHROMIUM = (
    "Chromium was not found. Install it (on Debian, `apt-get install chromium`), Chrome or Edge, "
    f"or set {SETTING} to the path of one of them."
)
PLACES = (
    "chromium-headless-shell",  # It has no windows to draw, which makes a page far cheaper.
    "chromium",
    "chromium-browser",
    "google-chrome",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    Path(os.environ.get("PROGRAMFILES", ""), "Google/Chrome/Application/chrome.exe"),
    Path(os.environ.get("PROGRAMFILES(X86)", ""), "Microsoft/Edge/Application/msedge.exe"),
)
FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-sync",
    # No request leaves this machine.
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
)
PATIENCE = 90_000  # milliseconds
CURVE = ".curve path.line"

# Every widget output has a view, and every figure in the window is drawn. bqplot draws the others
# when they are scrolled to.
DRAWN = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const inWindow = (element) => {
        const { top, bottom } = element.getBoundingClientRect();
        return element.checkVisibility() && bottom > 0 && top < innerHeight;
    };
    return document.body?.dataset.state && !all("[data-awaits-veil]").length
        && all(".course-widget").every((output) => output.querySelector(":scope > div > *"))
        && all(".bqplot.figure").filter(inWindow).every((figure) => figure.querySelector(".axis"));
}"""


def find_chromium():
    """The path of a browser, or None."""
    places = [os.environ[SETTING]] if os.environ.get(SETTING) else PLACES
    return next(filter(None, (shutil.which(str(place)) for place in places)), None)


@contextmanager
def chromium():
    path = find_chromium()
    if path is None:
        raise SystemExit(NO_CHROMIUM)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()


class Visitor:
    """One person with their own cookies and one page.

    `problems` collects script errors, failed downloads, and requests to any other host, which
    are refused before they leave the browser.
    """

    def __init__(self, browser, width=1280, height=900):
        self.context = browser.new_context(viewport={"width": width, "height": height})
        self.context.set_default_timeout(PATIENCE)
        self.context.on("request", self._check_host)
        self.problems = []
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.problems.append(f"Script error: {error}"))
        self.page.on("response", self._check_status)

    def _check_host(self, request):
        url = urlsplit(request.url)
        if url.scheme.startswith("http") and url.hostname not in ("127.0.0.1", "localhost"):
            self.problems.append(f"Request to another host: {request.url}")

    def _check_status(self, response):
        asset = response.request.resource_type in ("script", "stylesheet", "font")
        if asset and response.status >= 400:
            self.problems.append(f"Status {response.status}: {response.url}")

    def open(self, url):
        """Go to a Voila page and wait until its widgets are drawn."""
        self.page.goto(url)
        wait_until_drawn(self.page)
        return self.page

    def leave(self):
        """Leave the page as a person does, so that it can end its kernel."""
        if not self.page.is_closed():
            # JupyterLab asks before it lets go of a notebook that has been run.
            self.page.on("dialog", lambda dialog: dialog.accept())
            self.page.goto("about:blank")
        self.context.close()


def wait_until_drawn(page):
    page.wait_for_function(DRAWN, polling=50)
    failure = page.locator(".course-error, #course-notice:visible")
    assert not failure.count(), f"{failure.first.inner_text()} (See the server's log.)"


def curves(scope):
    """The SVG paths of the lines in a page or locator."""
    return scope.locator(CURVE).evaluate_all("paths => paths.map(p => p.getAttribute('d'))")


def wait_for_change(scope, before, seconds=60):
    """Wait until the lines in a page or locator differ from `before`, and return them."""
    page = getattr(scope, "page", scope)
    for _ in range(seconds * 20):
        if (now := curves(scope)) != before:
            return now
        page.wait_for_timeout(50)
    raise AssertionError("No curve changed.")


def skip_predictions(scope):
    """Lift every veil in a page or locator, as the Skip buttons do."""
    scope.locator("[data-veils] [name=skip]").evaluate_all("all => all.forEach(b => b.click())")


def move_slider(scope, key="ArrowRight"):
    """Press a key on the first slider in a page or locator, and wait for a curve to change."""
    skip_predictions(getattr(scope, "page", scope))
    handle = scope.locator(".noUi-handle:visible").first
    handle.evaluate("handle => handle.scrollIntoView({block: 'center'})")
    scope.locator(f"{CURVE}[d]").first.wait_for(state="attached")
    before = curves(scope)
    handle.press(key)
    return wait_for_change(scope, before)


def run_in_jupyterlab(page, skip=True):
    """Run the notebook open in JupyterLab, scroll to its first slider, and return its panel.

    Predictions on the way are skipped, unless `skip` is false.
    """
    panel = page.locator(".jp-NotebookPanel:visible")
    idle = panel.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]")
    # "Busy" passes too quickly to wait for, and a kernel that is still starting drops the command.
    # A prompt that has been filled stays so.
    started = panel.locator(".jp-InputPrompt", has_text=re.compile(r"\[(\d+|\*)\]")).first
    for _ in range(6):
        idle.wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(
            "[data-command='notebook:run-all-cells'], [data-command='runmenu:run-all']"
        ).click()
        with suppress(PlaywrightTimeout):
            started.wait_for(state="attached", timeout=10_000)
            break
        page.keyboard.press("Escape")
    else:
        raise AssertionError("JupyterLab ran no cell.")
    panel.locator(".jp-InputPrompt", has_text="[*]").first.wait_for(state="detached")
    idle.wait_for()
    # Running scrolls to the end, and JupyterLab shows only the cells near the window.
    scroller = panel.locator(".jp-WindowedPanel-outer")
    scroller.evaluate("box => box.scrollTo(0, 0)")
    for _ in range(200):
        if skip:
            skip_predictions(page)
        page.wait_for_timeout(300)
        if page.locator(".noUi-handle:visible").count():
            break
        scroller.evaluate("box => box.scrollBy(0, 400)")
    return panel
