"""The explorer and the tools of a view, in Chromium under Voila."""

import csv
import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect
from support.pages import curves, move_slider, wait_for_change
from support.views import run

pytestmark = pytest.mark.xdist_group("views")
expect.set_options(timeout=30_000)

# What a view shows, as one string that changes when anything drawn does.
CONTENT = """() => {
    const main = document.querySelector(".dw-main");
    const shapes = [...main.querySelectorAll("path.line, image, .object_grp")];
    const read = (shape) => ["d", "href", "transform"].map((name) => shape.getAttribute(name));
    return main.textContent + shapes.map(read).join();
}"""
# Text that sticks out of its chart, and charts that are drawn at another size than they have.
FAULTS = """() => [...document.querySelectorAll(".dw-chart")].flatMap((chart) => {
    const box = chart.getBoundingClientRect();
    const plot = chart.querySelector(".plotarea_events")?.getBoundingClientRect();
    if (!plot || Math.abs(box.width - plot.width - 90) > 2) return ["wrong size"];
    return [...chart.querySelectorAll("text")].filter((text) => {
        const { left, right, width } = text.getBoundingClientRect();
        return width && (left < box.left - 1 || right > box.right + 1);
    }).map((text) => text.textContent);
})"""
INK = """async (bytes) => {
    const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    let blue = 0;
    for (let i = 0; i < data.length; i += 4) blue += data[i] < 9 && data[i + 2] === 0xb2;
    return blue;
}"""
TICKS = ".dw-chart .tick text"


@pytest.fixture(scope="module")
def opened(module_visitor, course):
    return module_visitor(height=1100).open(f"{course.url}voila/render/09_explorer.ipynb")


@pytest.fixture
def page(opened):
    """The explorer's first tab, as it opens."""
    tab(opened, "Responses")
    opened.click(".dw-tool-reset")
    expect(opened.locator(".dw-set-gamma .widget-readout")).to_have_text("10")
    expect(opened.locator(".dw-tile").first).to_contain_text("+5.54")
    expect(opened.locator(".dw-chart .mainheading").first).to_have_text("Detrended consumption (c)")
    settle(opened)
    return opened


def tab(page, name):
    page.locator(".dw-tabs").get_by_role("button", name=name, exact=True).click()


def settle(page):
    """Wait until the view is idle, well laid out, and the same twice running."""
    before = None
    while (now := page.evaluate(CONTENT)) != before:
        before = now
        page.wait_for_timeout(80)
        page.locator(".dw-view[data-status='']").wait_for()
        page.wait_for_function(f"() => !({FAULTS})().includes('wrong size')")
    return now


def changes(page, action):
    before = settle(page)
    action()
    page.wait_for_function(f"(before) => ({CONTENT})() !== before", arg=before)


def grab(page, control):
    box = control.locator(".noUi-handle").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    return x, y


def save(page, tool):
    with page.expect_download() as started:
        page.click(f".dw-tool-{tool}")
    return started.value


@pytest.mark.parametrize("every_control", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_every_tab_draws_and_each_of_its_controls_changes_something(page, every_control):
    page.select_option(".dw-set-shock select", index=0)
    tried = set()
    for i, name in enumerate(page.locator(".dw-tabs button").all_inner_texts()):
        if i:
            changes(page, lambda name=name: tab(page, name.strip()))
        settle(page)
        assert not page.locator(".dw-problem").count(), name
        assert page.evaluate(FAULTS) == [], name
        if name.strip() in ("Equations", "Rule"):
            page.locator(".dw-maths mjx-container").first.wait_for()
            assert not page.locator("mjx-merror").count()
            assert "\\" not in page.locator(".dw-maths").inner_text()
        else:
            assert page.locator(".dw-chart :is(path.line, image), .dw-table td").count(), name
        if i and not every_control:
            continue
        changes(page, lambda: page.press(".dw-set-psi .noUi-handle", "ArrowLeft"))
        classes = page.locator(".dw-control").evaluate_all("all => all.map((c) => c.className)")
        for key in re.findall(r"dw-set-(\w+)", " ".join(classes)):
            control = page.locator(f".dw-set-{key}")
            if key not in tried | {"psi", "phi"}:
                tried.add(key)
                use(page, control)
    assert len(tried) > (12 if every_control else 3)


def use(page, control):
    """Change a control, see the view change, and put a menu or slider back."""
    if control.locator("select").count():
        menu = control.locator("select")
        start = menu.evaluate("menu => menu.selectedIndex")
        changes(page, lambda: menu.select_option(index=0 if start else 1))
        changes(page, lambda: menu.select_option(index=start))
    elif control.locator(".noUi-handle").count():
        for key in ("ArrowLeft", "ArrowRight"):
            changes(page, lambda key=key: control.locator(".noUi-handle").press(key))
    else:
        changes(page, control.click)


def test_both_ends_of_each_slider_draw_or_have_no_solution(page):
    for key in ("order", "psi", "phi", "gamma"):
        for end in ("End", "Home"):
            changes(page, lambda k=key, end=end: page.press(f".dw-set-{k} .noUi-handle", end))
            settle(page)
            for reason in page.locator(".dw-problem").all_inner_texts():
                assert "utility" in reason and not page.locator(".dw-chart:visible").count()
            assert "NaN" not in "".join(curves(page)) and page.evaluate(FAULTS) == []


def test_axes_hold_still_in_a_drag_and_the_pin_stays(page):
    ticks, before = page.locator(TICKS).all_text_contents(), curves(page)
    page.click(".dw-tool-pin")
    expect(page.locator(".dw-legend")).to_contain_text("pinned")
    x, y = grab(page, page.locator(".dw-set-gamma"))
    page.mouse.move(x + 300, y, steps=10)
    expect(page.locator(".dw-tile").first).not_to_contain_text("+5.54")
    expect(page.locator(".dw-chart").first).to_contain_text("▼")
    settle(page)
    assert page.locator(TICKS).all_text_contents() == ticks
    assert set(before) < set(curves(page))
    page.mouse.up()
    expect(page.locator(".dw-chart").first).not_to_contain_text("▼")
    expect(page.locator(".dw-legend")).to_contain_text("pinned at γ = 10")


def test_hover_csv_and_python_agree(page):
    page.click(".dw-tool-python")
    code = page.locator(".dw-drawer pre")
    page.press(".dw-set-gamma .noUi-handle", "ArrowRight")
    expect(code).to_contain_text("gamma=10.5")
    expected = run(code.text_content())["result"]["order 3", "c"]
    page.click(".dw-tool-python")

    with save(page, "csv").path().open(encoding="utf-8-sig") as file:
        saved = [
            float(row["Detrended consumption (c) [% deviation]: order 3"])
            for row in csv.DictReader(file)
        ]
    assert saved == pytest.approx(expected.tolist())

    chart, tip = page.locator(".dw-chart").first, page.locator(".dw-tip")
    chart.hover()
    period = int(tip.locator("b").inner_text().rpartition(" ")[2])
    shown = float(tip.locator("output").nth(1).inner_text().replace("−", "-"))
    assert shown == pytest.approx(expected[period], rel=1e-4)
    page.mouse.move(0, 0)
    chart.press("ArrowRight")
    expect(tip).to_contain_text("months since the shock")


def test_the_picture_has_the_curves(page):
    picture = save(page, "png")
    assert picture.suggested_filename == "recursive_volatility-responses.png"
    assert page.evaluate(INK, list(picture.path().read_bytes())) > 5000


def test_the_figure_for_paper_downloads(page):
    assert save(page, "pdf").path().read_bytes().startswith(b"%PDF")


def test_the_truth_follows_a_key_a_typed_value_and_a_slider_that_is_held_still(page):
    tile, truth = page.locator(".dw-tile").first, page.locator('path.line[style*="--dw-truth"]')
    seen = {tile.locator(".dw-truth").inner_text()}

    def follows():
        page.wait_for_function(
            """(seen) => { const text = document.querySelector(".dw-truth").innerText;
                return /\\d/.test(text) && !seen.includes(text); }""",
            arg=list(seen),
        )
        seen.add(tile.locator(".dw-truth").inner_text())
        expect(truth).to_have_count(4)

    page.press(".dw-set-gamma .noUi-handle", "ArrowLeft")
    follows()
    page.locator(".dw-set-gamma .widget-readout").fill("5")
    page.keyboard.press("Enter")
    follows()
    x, y = grab(page, page.locator(".dw-set-gamma"))
    page.mouse.move(x + 40, y)
    follows()
    page.mouse.up()


def test_a_screen_reader_hears_a_small_value(page):
    page.click(".dw-more")
    handle = page.locator(".dw-set-mu .noUi-handle")
    changes(page, lambda: handle.press("ArrowRight"))
    shown = float(page.locator(".dw-set-mu .widget-readout").inner_text())
    for name in ("aria-valuenow", "aria-valuetext"):
        assert 0 < float(handle.get_attribute(name)) == pytest.approx(shown, rel=1e-3)
    page.click(".dw-more")


def test_charts_fill_their_place_when_enlarged_and_on_paper(page):
    chart = page.locator(".dw-chart").first
    tick, before = (
        chart.locator(".tick text").first,
        chart.locator(".tick text").first.bounding_box(),
    )
    page.evaluate("document.body.style.setProperty('--dw-scale', 1.5)")
    page.wait_for_function(
        "([tick, height]) => Math.abs(tick.getBoundingClientRect().height / height - 1.5) < 0.15",
        arg=[tick.element_handle(), before["height"]],
    )
    page.evaluate("document.body.style.removeProperty('--dw-scale')")
    settle(page)
    page.emulate_media(media="print")
    expect(page.locator(".noUi-handle:visible, .dw-tools:visible")).to_have_count(0)
    expect(page.locator(".dw-set-gamma .widget-readout")).to_be_visible()
    box, plot = chart.bounding_box(), chart.locator(".plotarea_events").bounding_box()
    page.emulate_media(media="null")
    assert box["x"] < plot["x"] and plot["x"] + plot["width"] < box["x"] + box["width"]


def test_showing_a_slider_does_not_round_its_parameter(page):
    page.click(".dw-tool-link")
    page.click(".dw-more")
    beta = page.locator(".dw-set-beta")
    changes(page, lambda: beta.locator(".noUi-handle").press("ArrowLeft"))
    expect(page.locator(".dw-drawer pre")).to_contain_text("beta=")
    changes(page, lambda: page.click(".dw-tool-reset"))
    expect(beta.locator(".widget-readout")).to_have_text("0.99832")
    settle(page)
    query = dict(parse_qsl(urlsplit(page.locator(".dw-drawer pre").text_content()).query))
    assert "gamma" in query and not {"beta", "delta", "mu", "theta"} & set(query)
    page.click(".dw-more")
    page.click(".dw-tool-link")


def test_a_link_opens_the_same_scenario_on_a_phone_in_the_dark(page, new_visitor):
    changes(page, lambda: page.press(".dw-set-gamma .noUi-handle", "PageUp"))
    page.click(".dw-tool-link")
    expect(page.locator(".dw-drawer pre")).to_contain_text("gamma=12.5")
    address, tiles = (page.locator(part).text_content() for part in (".dw-drawer pre", ".dw-tiles"))
    page.click(".dw-tool-link")

    phone = new_visitor(width=400, height=800).open(f"{address}&alpha=7&theme=dark&token=abc")
    expect(phone.locator(".dw-tiles")).to_have_text(tiles)
    expect(phone.locator(".dw-warning")).to_have_count(1)
    expect(phone.locator(".dw-warning")).to_contain_text("alpha")
    settle(phone)
    assert phone.evaluate("document.documentElement.scrollWidth") <= 400
    assert phone.evaluate(FAULTS) == []
    expect(phone.locator('path.line[style*="--dw-order-3"]').first).to_have_css(
        "stroke", "rgb(86, 180, 233)"
    )
    expect(phone.locator(".mainheading").first).to_have_css("fill", "rgb(238, 241, 246)")
    phone.locator(".dw-chart").last.scroll_into_view_if_needed()
    expect(phone.locator(".dw-set-gamma")).to_be_in_viewport(ratio=1)

    tab(phone, "Rule")
    phone.locator(".dw-maths mjx-container").first.wait_for()
    phone.wait_for_function(
        """[...document.querySelectorAll(".dw-scroll")]
            .every((box) => box.scrollWidth < box.offsetWidth + 3)"""
    )
    # Voila lets go of the kernel at this event. The visitor fails the test on a script error.
    phone.evaluate("dispatchEvent(new Event('beforeunload'))")
    phone.click(".dw-tool-reset")


SHARED = """
import time
import pandas as pd
import dsge_widgets as dw

controls = dw.views.Controls("growth", {"rho": (0, 1.2, 0.001)})
calls = {"quick": 0, "slow": 0}


def counted(name, seconds):
    def compute(model):
        calls[name] += 1
        time.sleep(seconds)
        return pd.DataFrame({"rho": [0, model.parameters["rho"]]})

    note = lambda frame: f"call {calls[name]} at {frame.iloc[1, 0]}."
    return dw.views.curves(controls, compute, note=note, slow=name == "slow")


counted("quick", 0.09)
"""


def test_shared_views_in_a_drag(open_notebook):
    cells = (SHARED, "counted('slow', 0)", "dw.views.responses(controls, variables=['k'])")
    page = open_notebook(*cells, height=1800)
    quick, slow, responses = page.locator(".dw-view").all()
    expect(slow).to_contain_text("call 1 at 0.95.")
    move_slider(responses, "ArrowLeft")
    expect(slow).to_contain_text("call 2 at 0.949.")

    _, y = grab(page, quick)
    page.mouse.move(0, y)
    page.evaluate(
        """async (y) => { for (let x = 60; x <= 400; x += 2) {
            const move = { clientX: x, clientY: y, buttons: 1, bubbles: true };
            document.body.dispatchEvent(new MouseEvent("mousemove", move));
            await new Promise((resolve) => setTimeout(resolve));
        } }""",
        y,
    )
    expect(quick).to_contain_text("at 1.2.")
    expect(slow.locator(".dw-status")).to_have_text("Let go to update")
    page.mouse.up()
    expect(slow).to_contain_text("call 3 at 1.2.")
    calls = int(re.search(r"call (\d+)", quick.inner_text())[1])
    assert calls < 60, "Of over a hundred positions, those passed meanwhile are dropped."

    expect(responses.locator(".dw-problem")).to_contain_text("no stable solution")
    expect(responses.locator(".dw-grid")).to_have_css("opacity", "0.3")
    before = curves(responses)
    responses.locator(".noUi-handle").press("Home")
    wait_for_change(responses, before)
    expect(responses.locator(".dw-problem")).to_have_count(0)
