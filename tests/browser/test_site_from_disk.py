"""An exported lesson, opened from disk in Chromium."""

from xml.etree import ElementTree

from nbformat.v4 import new_code_cell
from support.sites import export, two_lessons, write

FOLDED = "<details><summary>Why $h_k$</summary>\n\n$$a < b \\tag{1}$$\n\nThe secret.\n\n</details>"


def test_a_lesson_works_from_disk(tmp_path, new_visitor):
    lessons = two_lessons(tmp_path / "mine")
    write(
        lessons / "two.ipynb",
        "# Two\n\n## 1. Why?\n\nLet $\\gamma = 2$.\n\n" + FOLDED,
        new_code_cell("import dsge_widgets as dw\nhidden_answer = 42"),
        new_code_cell("dw.teaching.predict('Up?', ['yes', 'no'], answer='yes')"),
        new_code_cell("dw.views.responses('growth', variables=['k'], title='<i>Capital</i>')"),
        new_code_cell("dw.views.yield_curve(dw.parse('var y; model; y = 1; end;'))"),
    )
    assert export(tmp_path / "site", lessons, "--repository", "https://github.com/us/risk") == 0
    source = (tmp_path / "site" / "two.html").read_text(encoding="utf-8")
    assert "hidden_answer" not in source and "<i>Capital" not in source
    (chart,) = (tmp_path / "site" / "charts").iterdir()
    assert ElementTree.parse(chart).getroot().tag.endswith("svg")

    visitor = new_visitor()
    page = visitor.page
    page.goto((tmp_path / "site" / "index.html").as_uri())
    page.get_by_role("link", name="<b>Week</b> 1").click()
    page.get_by_role("link", name="two", exact=True).click()
    binder = page.get_by_role("link", name="live page on Binder").get_attribute("href")
    assert binder.endswith("/v2/gh/us/risk/HEAD?urlpath=voila%2Frender%2Fmine%2Ftwo.ipynb")
    assert page.get_by_role("img", name="\\gamma = 2").bounding_box()["width"] > 20
    assert "$" not in page.inner_text("main") and not page.get_by_text("The secret").is_visible()
    page.locator("summary").click()
    assert page.get_by_text("The secret").is_visible() and page.get_by_text("(1)").is_visible()
    page.locator(".course-chart.dw-veiled").wait_for(state="attached")
    page.get_by_role("button", name="Skip").click()
    page.wait_for_function("document.querySelector('.course-chart img').naturalWidth > 400")
    assert "discount factor" in page.locator(".dw-problem").inner_text()
    assert visitor.problems == []
