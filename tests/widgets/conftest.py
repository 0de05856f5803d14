import pytest

from dsge_widgets.widgets.controls import link


@pytest.fixture(autouse=True)
def open_link(monkeypatch):
    """Each test has a page of its own. Call this to open it from a link, as under Voila."""

    def open_(query, voila=False):
        monkeypatch.setenv("QUERY_STRING", query)
        if voila:
            monkeypatch.setenv("VOILA_REQUEST_URL", f"http://localhost/lesson?{query}")
        link._page.cache_clear()

    open_("")
    return open_
