"""The page "Your own model", used as a student would."""

from pathlib import Path

import pytest
from playwright.sync_api import expect
from support.pages import CURVE, PATIENCE, curves, move_slider, wait_for_change, wait_until_drawn

pytestmark = pytest.mark.xdist_group("own_model")

DATA = Path(__file__).parents[1] / "data"
COURSE_FILE = DATA / "as_written" / "windows_course.mod"


@pytest.fixture(scope="module")
def page(course, module_visitor):
    return module_visitor().open(f"{course.url}voila/render/10_your_own_model.ipynb")


@pytest.fixture
def example(page):
    """The text of the example, which is in the editor and has been run."""
    press(page, "Start over")
    return page.locator("textarea").input_value()


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()
    page.locator(".dw-pane[data-state=run]").wait_for()


def reports(page, words):
    expect(page.locator(".dw-report")).to_contain_text(words, timeout=PATIENCE)


def test_an_edit_and_a_slider_each_change_the_charts(page, example):
    explorer = page.locator(".dw-result")
    before = move_slider(explorer)
    page.locator("textarea").fill(example.replace("rho = 0.95", "rho = 0.5"))
    page.locator("textarea").press("Control+Enter")
    wait_for_change(explorer, before)
    reports(page, "Solved")
    explorer.locator(f"{CURVE}[d]").first.wait_for(state="attached")
    assert curves(explorer) != before


def test_an_error_shows_beside_the_text_which_outlasts_a_reload(page, example):
    area, wrong = page.locator("textarea"), example.replace("(1 - alpha)*n", "(1 - alhpa)*n")
    area.fill(wrong)
    press(page, "Run")
    reports(page, "Did you mean alpha?")
    text, report = area.bounding_box(), page.locator(".dw-report").bounding_box()
    assert report["x"] >= text["x"] + text["width"] - 1 and abs(report["y"] - text["y"]) < 5
    page.locator(".dw-jump").click()
    assert area.evaluate("a => a.value.slice(a.selectionStart, a.selectionEnd)") == "alhpa"
    page.reload()
    wait_until_drawn(page)
    reports(page, "Did you mean alpha?")
    assert area.input_value() == wrong


def test_upload_download_and_the_way_back(page, example):
    area, picker, mine = page.locator("textarea"), page.locator("input[type=file]"), example + "%é"
    area.fill(mine)
    paper = {"name": "paper.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7 \0 binary"}
    picker.set_input_files(paper)
    reports(page, "paper.pdf is not a text file")
    assert area.input_value() == mine

    picker.set_input_files(COURSE_FILE)
    reports(page, "output gap, % <b>of trend</b>".capitalize())
    expect(page.locator(".dw-result")).to_contain_text("Production (réelle)", timeout=PATIENCE)
    with page.expect_download() as saved:
        press(page, "Download")
    assert saved.value.suggested_filename == "windows_course.mod"
    assert Path(saved.value.path()).read_text("utf-8") == COURSE_FILE.read_text("cp1252")

    press(page, "Earlier text")
    assert area.input_value() == mine


def test_a_results_file_outlasts_a_reload_and_can_be_dropped(page, example):
    picker = page.locator("input[type=file]")
    picker.set_input_files(DATA / "faults" / "helper_function.mod")
    reports(page, "MATLAB")
    picker.set_input_files(DATA / "results" / "helper_function_results.mat")
    reports(page, "27.02")
    page.reload()
    wait_until_drawn(page)
    reports(page, "27.02")
    press(page, "helper_function_results.mat")
    reports(page, "MATLAB")


def test_a_reload_does_not_run_a_text_that_had_not_finished(page, example):
    text = (DATA / "faults" / "many_variables.mod").read_text("utf-8")
    page.locator("textarea").fill(text)
    page.evaluate("document.querySelector('.dw-tool-run').click(); location.reload()")
    reports(page, "has not been run again")
    assert page.locator("textarea").input_value() == text
    press(page, "Run")
    reports(page, "The editor takes 700")
