"""Every lesson in Chromium under Voila, used as a student would.

Each view gets one move and each page one exercise. `--slow` works them all, to both ends.
"""

import re
from contextlib import suppress

import pytest
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect
from support.lessons import NAMES, Lesson, teaching_order
from support.pages import wait_until_drawn

expect.set_options(timeout=30_000)

# All that a view shows, once it is up to date and its figures are drawn.
SHOWN = """(view) => {
    const charts = [...view.querySelectorAll(".dw-chart")];
    const shapes = [...view.querySelectorAll(".dw-chart :is(path.line[d], image)")];
    const drawn = charts.every((chart) => shapes.some((shape) => chart.contains(shape)));
    const text = [...view.querySelectorAll(".dw-table, .dw-note, .dw-tiles, .dw-problem")];
    return view.dataset.status === "" && drawn && [
        ...text.map((part) => part.textContent),
        ...shapes.map((shape) => shape.getAttribute("d") ?? shape.href.baseVal),
    ].join();
}"""
SETTINGS = """(view) => [...view.querySelectorAll(".dw-side :is(.widget-readout, select)")]
    .map((control) => control.value ?? control.textContent)"""
CUT = """() => [
    ...[...document.querySelectorAll(".course-prose, .dw-view, .dw-card, .dw-card *")]
        .filter((part) => part.getBoundingClientRect().right > innerWidth),
    ...[...document.querySelectorAll(".course-prose :is(mjx-container[display], table)")]
        .filter((part) => !part.matches(".dataframe") && part.scrollWidth > part.clientWidth + 1),
].map((part) => part.textContent.slice(0, 80))"""
PROSE_WITHOUT_MATHS = """() => [...document.querySelectorAll(".course-prose")].map((cell) => {
    const copy = cell.cloneNode(true);
    copy.querySelectorAll("mjx-container, code, pre").forEach((part) => part.remove());
    return copy.textContent;
}).join(" ")"""


def shown(view, unlike=None, steady=20):
    """What the view shows, once that is not `unlike` and has held for `steady` milliseconds."""
    found = view.page.wait_for_function(
        f"""([view, unlike, seen]) => {{
            const before = seen.last, now = (seen.last = ({SHOWN})(view));
            return now === before && now !== unlike && now;
        }}""",
        arg=[view.element_handle(), unlike, {}],
        polling=steady,
        timeout=30_000,
    )
    assert not view.locator(".dw-problem").count(), view.locator(".dw-problem").inner_text()
    assert not view.locator("path.line[d*=NaN]").count()
    return found.json_value()


def controls_of(view):
    classes = view.locator(".dw-control").evaluate_all("all => all.map(c => c.className)")
    return [re.search(r"dw-set-\S+", names)[0] for names in classes]


def operate(view, name):
    """Take a slider to both ends, a menu through its options, or press a button."""
    control, now, before = view.locator(f".{name}"), shown(view), controls_of(view)
    handle, menu = control.locator(".noUi-handle"), control.locator("select")
    if handle.count():
        at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
        for key in ["Home", "End"] if at_top else ["End", "Home"]:
            handle.press(key)
            now = shown(view, unlike=now)
    elif menu.count():
        for index in range(1, menu.locator("option").count()):
            menu.select_option(index=index)
            now = shown(view, unlike=now)
        for revealed in set(controls_of(view)) - set(before):
            operate(view, revealed)
    else:
        control.click()
        shown(view, unlike=now)


def nudge(view):
    """See the view drawn, and see it answer one move of its first slider."""
    view.evaluate("view => view.scrollIntoView()")
    now, handle = shown(view), view.locator(".noUi-handle").first
    if handle.count():
        at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
        handle.press("Home" if at_top else "End")
        shown(view, unlike=now)


def work_every_control(view):
    view.evaluate("view => view.scrollIntoView()")
    shown(view, steady=250)  # bqplot draws a new figure twice: before and after it has a size.
    first, *others = controls_of(view)
    start = view.evaluate(SETTINGS)
    operate(view, first)
    for name in others:  # One slider at an end may leave another with nothing to change.
        moved = shown(view) if view.evaluate(SETTINGS) != start else None
        view.locator(".dw-tool-reset").click()
        shown(view, unlike=moved)
        operate(view, name)


def check_prose(page, lesson):
    expect(page.locator("h1")).to_contain_text(lesson.markdown.splitlines()[0][2:])
    formulas = page.locator(".course-prose mjx-container:not(.course-column *)")
    expect(formulas).to_have_count(len(lesson.formulas()))
    assert not page.locator("mjx-merror, [data-mjx-error]").count()
    assert not re.findall(r".{0,20}(?:[$\\]|\*\*).{0,20}", page.evaluate(PROSE_WITHOUT_MATHS))
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth)")


def answer(card, reply):
    if card.get_by_role("radio").count():
        values = card.get_by_role("radio").evaluate_all("all => all.map((radio) => radio.value)")
        card.get_by_role("radio").nth(values.index(reply)).check()
    else:
        card.get_by_label("Your answer").fill(reply)
    card.get_by_role("button", name="Check").click()
    expect(card.get_by_role("status")).to_contain_text("Right.")


def check_on_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 800})
    page.locator(".course-prose details").evaluate_all("all => all.forEach(d => d.open = true)")
    with suppress(PlaywrightTimeout):
        page.wait_for_function(f"!({CUT})().length", polling=100, timeout=20_000)
    assert not page.evaluate(CUT), "Too wide for a phone. Break the equation with `aligned`."


@pytest.mark.parametrize("name", NAMES)
def test_a_lesson_from_top_to_bottom(open_lesson, name):
    page, lesson = open_lesson(name), Lesson(name)
    check_prose(page, lesson)
    expect(page.locator(".dw-prediction")).to_have_count(len(lesson.predictions))
    expect(page.locator(".dw-exercise")).to_have_count(len(lesson.tasks()))
    expect(page.locator("strong:visible", has_text="Answer:")).to_have_count(0)
    views = page.locator(".dw-view").all()
    assert len(views) >= 3
    for view in views[0], views[-1]:  # The slow test works them all.
        nudge(view)
    answer(page.locator(".dw-exercise").first, lesson.tasks()[0].answer)
    check_on_a_phone(page)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_every_control_and_exercise_of_a_lesson(open_lesson, name):
    page = open_lesson(name)
    for view in page.locator(".dw-view").all():
        work_every_control(view)
    for card, task in zip(page.locator(".dw-exercise").all(), Lesson(name).tasks(), strict=True):
        answer(card, task.answer)


def test_the_contents_lead_to_a_lesson_and_its_footer_leads_on(course, new_visitor):
    page, order = new_visitor().page, teaching_order()
    page.goto(course.url)
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth)")
    page.locator(f"li a[href='{order[0]}']").first.click()
    wait_until_drawn(page)
    footer = page.locator(".course-prose a").last.evaluate("link => link.href")
    assert footer == f"{course.url}voila/render/{order[1]}"
