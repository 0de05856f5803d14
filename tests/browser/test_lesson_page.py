"""The page around a lesson: veils, kept answers, the menu, the projector, a phone and paper."""

import re

import pytest
from playwright.sync_api import expect
from support import servers
from support.pages import move_slider, run_in_jupyterlab, wait_until_drawn

import dsge_widgets as dw
from dsge_widgets.teaching.card import static_assets

expect.set_options(timeout=30_000)

PREDICT = """import dsge_widgets as dw
dw.teaching.predict(
    "<i>Which</i> $x$?", ["<u>one</u>", "two"], answer="<u>one</u>", reasons={"two": "<i>No.</i>"}
)"""
MATHS = r"""# Title

\begin{equation} a = b \tag{1} \end{equation}

<details><summary>Steps</summary>

$$x = a_1 + b_2 + c_3 + d_4 + e_5 + f_6 + g_7 + h_8 + i_9 \tag{2}$$

</details>

| Centre | Order $1$ | Order 2 | Order 3 | Order 4 | Moving average | Truth |
| --- | --- | --- | --- | --- | --- | --- |
| Deterministic | 0.12345 | 0.12345 | 0.12345 | 0.12345 | 0.12345 | 0.54321 |

## First
"""
CELLS = (
    MATHS,
    PREDICT,
    'dw.views.responses("growth", variables=["k"], sliders=["gamma"])',
    "### Why\n\nThe explanation.\n\n## Second, in JupyterLab\n\nThe next section.",
    'dw.teaching.exercise(2, unit="<u>m</u>", hint="<i>Think</i>")',
    'dw.teaching.spot_fault("model;\\nk = <i>c;\\nend;", answer=2)',
    "### Solution\n\n<details><summary>Worked solution</summary>\n\nIt is two.\n\n</details>",
)
FILLS_ITS_BOX = """() => {
    const chart = document.querySelector(".dw-chart");
    const plot = chart.querySelector(".plotarea_background")?.getBoundingClientRect().width;
    const share = plot / chart.clientWidth;
    return chart.querySelector(".axis") && share > 0.8 && share < 1;
}"""


@pytest.fixture(scope="module")
def address(scratch):
    return scratch(*CELLS)


def status(page, kind):
    return page.locator(f".dw-{kind} [role=status]")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def test_a_veil_lifts_by_keyboard_and_answers_outlast_a_reload(address, new_visitor):
    page = new_visitor().open(address)
    explanation, guess = page.get_by_text("The explanation."), status(page, "prediction")
    expect(page.get_by_text("The next section.")).to_be_visible()
    expect(explanation).to_be_hidden()
    assert "explanation" not in page.locator("main").aria_snapshot()
    page.get_by_role("button", name="Skip").press("Tab")
    expect(page.get_by_label("Your answer")).to_be_focused()

    for typed in "55":  # The second reply is the same as the first, and must show again.
        page.keyboard.type(typed)
        expect(status(page, "number")).to_have_text("")
        press(page, "Enter")
        expect(status(page, "number")).to_have_text("Not yet. <i>Think</i>")
    press(page, "Tab", "Tab", "Tab", "ArrowDown", "Enter")
    expect(status(page, "fault")).to_have_text("Right.")

    page.get_by_role("radio").first.press("ArrowDown")
    expect(explanation).to_be_hidden()
    press(page, "Enter")
    expect(guess).to_have_text("Not so. <i>No.</i> The answer is: <u>one</u>")
    expect(explanation).to_be_visible()
    page.locator(".dw-view").scroll_into_view_if_needed()
    page.wait_for_function(FILLS_ITS_BOX)
    assert not page.locator(".dw-card :is(i, u, mjx-container)").count()

    page.reload()
    wait_until_drawn(page)
    expect(explanation).to_be_visible()
    expect(page.get_by_label("two", exact=True)).to_be_checked()
    expect(page.get_by_label("Your answer")).to_have_value("55")
    expect(status(page, "fault")).to_have_text("Right.")
    press(page, "m")
    page.get_by_role("button", name="Clear my answers on this page").press("Enter")
    expect(explanation).to_be_hidden()
    expect(page.get_by_label("Your answer")).to_have_value("")
    assert not page.evaluate("Object.keys(localStorage).filter(k => k.startsWith('dsge'))")


def test_a_link_with_settings_is_unveiled_and_projects(address, new_visitor):
    page = new_visitor().open(f"{address}?gamma=3&projector=on#First")
    place = page.locator("#course-pager output")
    expect(page.get_by_text("The explanation.")).to_be_visible()
    expect(page.get_by_text("The next section.")).to_be_hidden()
    move_slider(page)
    page.locator(".dw-chart").press("ArrowRight")
    expect(place).to_have_text("2 of 3")
    assert "does not have" not in page.locator(".dw-view").inner_text()
    press(page, "Escape", "ArrowRight")
    expect(place).to_have_text("3 of 3")
    expect(page.locator(".course-lab")).to_contain_text("dsge-widgets lab")
    press(page, "m", "Shift+Tab", "Shift+Tab", "Enter")
    expect(page.locator("h1")).to_be_focused()
    press(page, "Escape")
    expect(page.get_by_text("The next section.")).to_be_visible()
    assert "projector" not in page.url


def test_on_a_phone_and_on_paper(address, new_visitor):
    page = new_visitor(width=375).open(f"{address}?theme=dark")
    page.get_by_text("Steps").click()
    expect(page.locator("mjx-labels")).to_have_count(2)
    for part in [*page.locator("mjx-labels mjx-mtd").all(), page.get_by_text("0.54321")]:
        part.evaluate("part => part.closest('.course-prose > *').scrollIntoView({block: 'center'})")
        expect(part).to_be_in_viewport(ratio=0.95)

    page.evaluate(
        """() => { window.print = () => {
            window.drawn = document.querySelectorAll(".dw-chart .axis").length;
        } }"""
    )
    press(page, "Control+p")
    page.wait_for_function("window.drawn")
    page.emulate_media(media="print")
    text = page.locator("body").inner_text()
    assert "The explanation." in text and "Steps" in text
    assert not re.findall("The answer is|Worked solution|Reveal|Check|Sections|Projector", text)


def test_cards_work_with_no_kernel_and_no_storage(tmp_path, new_visitor):
    cards = dw.teaching.predict("?", ["up", "down"], answer="up"), dw.teaching.exercise(2)
    guess, box = (f"<div>{card._repr_mimebundle_()[0]['text/html']}</div>" for card in cards)
    file = tmp_path / "page.html"
    body = f"<main>{guess}<div>Because.</div><div><h2>Next</h2></div>{box}</main>"
    file.write_text(f'<meta charset="utf-8">{static_assets()}{body}', encoding="utf-8")
    page = new_visitor().page
    page.add_init_script(
        "Object.defineProperty(window, 'localStorage', {get() { throw new Error('Denied') }})"
    )
    page.goto(file.as_uri())
    expect(page.get_by_text("Because.")).to_be_hidden()
    page.get_by_role("button", name="Skip").click()
    expect(page.get_by_text("Because.")).to_be_visible()
    page.get_by_label("Your answer").press("Enter")
    expect(status(page, "number")).to_contain_text("Only a live page")
    page.goto(f"{file.as_uri()}?reveal=all")
    expect(page.get_by_role("button", name="Skip")).to_be_hidden()
    expect(page.get_by_text("Because.")).to_be_visible()


def test_jupyterlab_veils_and_leaves_the_keys_to_a_card(tmp_path, new_visitor):
    servers.write_notebook(tmp_path / "index.ipynb", *CELLS[:5], 'dw.views.roots("growth")')
    command = [*servers.COMMAND, "lab", tmp_path, "--no-browser", "--port", servers.free_port()]
    address = r"(http://127\.0\.0\.1:\d+/lab\S*token=\w+)"
    with servers.Server(command, address, servers.private_jupyter(tmp_path)) as server:
        visitor = new_visitor(height=2400)
        page = visitor.page
        page.goto(server.url)
        run_in_jupyterlab(page, skip=False)
        expect(page.locator("mjx-labels")).to_have_count(2)
        explanation = page.locator(".jp-MarkdownOutput p", has_text="The explanation.")
        expect(explanation).to_be_hidden()
        expect(page.locator(".dw-view").first).to_be_hidden()
        page.get_by_label("Your answer").click()
        page.keyboard.type("2\n")
        expect(status(page, "number")).to_contain_text("Right.")
        page.get_by_label("<u>one</u>", exact=True).click()
        press(page, "ArrowDown", "Enter")
        expect(status(page, "prediction")).to_contain_text("Not so.")
        expect(explanation).to_be_visible()
        page.wait_for_function(FILLS_ITS_BOX)
        visitor.leave()
