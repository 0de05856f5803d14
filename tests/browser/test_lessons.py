"""Every lesson in Chromium under Voila, used as a student would."""

import re

import pytest
from playwright.sync_api import expect
from support import servers
from support.lessons import FOLDER, NAMES, Lesson
from support.pages import run_in_jupyterlab, wait_until_drawn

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
FITS = """() => [...document.querySelectorAll(".course-prose, .dw-view, .dw-card, .dw-card *")]
    .every((part) => part.getBoundingClientRect().right <= innerWidth)"""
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


def check_view(view):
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
    formulas = re.findall(r"\$\$.+?\$\$|\$.+?\$", lesson.markdown, re.DOTALL)
    expect(page.locator(".course-prose mjx-container")).to_have_count(len(formulas))
    assert not page.locator("mjx-merror, [data-mjx-error]").count()
    assert not re.findall(r".{0,20}(?:[$\\]|\*\*).{0,20}", page.evaluate(PROSE_WITHOUT_MATHS))
    links = page.locator(".course-prose a:not(.anchor-link)").evaluate_all(
        "a => a.map(x => x.href)"
    )
    for link in links:
        folder, _, name = link.rpartition("/")
        assert folder == page.url.rpartition("/")[0] and (FOLDER / name).is_file()


def check_exercises(page, lesson):
    boxes, solutions = page.locator(".dw-exercise").all(), page.locator(".course-prose details")
    for number, (box, task) in enumerate(zip(boxes, lesson.tasks(), strict=True)):
        for typed, reply in [("98765", r"^Not yet\. \S"), (task.answer, r"^Right\.")]:
            box.get_by_label("Your answer").fill(typed)
            box.get_by_label("Your answer").press("Enter")
            expect(box.get_by_role("status")).to_have_text(re.compile(reply))
        expect(solutions.nth(number).get_by_text("Answer:")).to_be_hidden()
    solutions.last.locator("summary").press("Enter")
    expect(solutions.last.locator("pre")).to_be_visible()


@pytest.mark.parametrize("name", NAMES)
def test_a_lesson_from_top_to_bottom(open_lesson, name):
    page, lesson = open_lesson(name), Lesson(name)
    check_prose(page, lesson)
    expect(page.locator(".dw-prediction")).to_have_count(len(lesson.predictions))
    expect(page.locator(".dw-view")).to_have_count(
        sum(len(re.findall(r"^dw\.views\.", cell.source, re.MULTILINE)) for cell in lesson.cells)
    )
    for view in page.locator(".dw-view").all():
        check_view(view)
    check_exercises(page, lesson)
    page.set_viewport_size({"width": 400, "height": 800})
    page.wait_for_function(FITS, timeout=10_000)


def test_the_links_lead_through_the_course(course, new_visitor):
    page = new_visitor().page
    page.goto(course.url)
    for link, title in [
        ("Risk premia", "Risk premia"),
        ("Log-normal risk adjustment →", "Log-normal risk adjustment"),
        ("← Risk premia", "Risk premia"),
        ("Contents", "Risk in DSGE models"),
    ]:
        # In a new page: leaving one ends its kernel, to which a view may still be talking.
        address = page.get_by_role("link", name=link, exact=True).evaluate("link => link.href")
        page = new_visitor().page
        page.goto(address)
        expect(page.locator("h1")).to_contain_text(title)
        if link != "Contents":
            wait_until_drawn(page)


def test_questions_work_by_keyboard_and_stay_text(open_notebook):
    page = open_notebook(
        "import dsge_widgets as dw",
        'dw.teaching.predict("<i>Which</i> $x$?", ["<u>one</u>", "two"], answer="<u>one</u>")',
        'dw.teaching.exercise(2, unit="<u>m</u>", hint="<i>Think</i>")',
    )
    guess, reply = (page.locator(f".dw-{k} [role=status]") for k in ("prediction", "exercise"))
    expect(page.get_by_role("button", name="Reveal")).to_be_disabled()
    page.get_by_role("radio").first.press("ArrowDown")
    expect(guess).to_contain_text("Now test it")
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    expect(guess).to_have_text("Not so. The answer is: <u>one</u>")
    for key in ("Shift+Tab", "ArrowUp", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(guess).to_have_text("You predicted it.")

    page.keyboard.press("Tab")
    for typed in "55":  # The second reply is the same as the first, and must show again.
        page.keyboard.type(typed)
        expect(reply).to_have_text("")
        page.keyboard.press("Enter")
        expect(reply).to_have_text("Not yet. <i>Think</i>")
    assert not page.locator(".dw-card :is(i, u, mjx-container)").count()


def test_jupyterlab_leaves_the_keys_to_a_question(tmp_path, new_visitor):
    servers.write_notebook(
        tmp_path / "index.ipynb",
        'import dsge_widgets as dw\ndw.teaching.predict("Which?", ["one", "two"], answer="two")',
        "dw.teaching.exercise(2)",
        'dw.views.roots("growth")',
    )
    command = [*servers.COMMAND, "lab", tmp_path, "--no-browser", "--port", servers.free_port()]
    address = r"(http://127\.0\.0\.1:\d+/lab\S*token=\w+)"
    with servers.Server(command, address, servers.private_jupyter(tmp_path)) as server:
        visitor = new_visitor(height=1200)
        page = visitor.page
        page.goto(server.url)
        run_in_jupyterlab(page)
        page.get_by_label("one", exact=True).click()
        page.keyboard.press("ArrowDown")
        expect(page.get_by_label("two", exact=True)).to_be_checked()
        page.get_by_label("Your answer").click()
        page.keyboard.type("2\n")
        expect(page.locator(".dw-exercise")).to_contain_text("Right.")
        visitor.leave()
