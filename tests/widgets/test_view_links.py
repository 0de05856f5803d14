"""Links carry the settings, and a bad one gets a note and the default."""

import pytest
from support.views import ask, control, load, markup, toolbar, with_class, words

import dsge_widgets as dw


def page():
    shared = dw.views.Controls(load("growth"), ["gamma", "order"], name="both")
    return [
        dw.views.responses(load("growth")),
        dw.views.responses(load("growth")),
        dw.views.roots(shared),
    ]


def test_a_link_restores_every_view_of_a_page(open_link):
    views = page()
    views[1].set(gamma=7.123456789, size=-2)
    views[2].set(gamma=3, order=2)
    open_link(views[1].query())
    again = page()
    assert [view.controls.values for view in again] == [view.controls.values for view in views]
    assert [toolbar(view).wanted for view in again] == [False, True, False]
    ask(again[1], "notices")
    assert "link" not in words(again[1])


def test_a_link_of_the_first_format_still_opens(open_link):
    open_link(
        "gamma=70&gamma-range=1,80&psi=1.8&order=2&shock=e_a&size=-2.5&tab=parts&variable=k"
        "&link-format=1"
    )
    view = dw.explore()
    expected = view.controls.model.solve(order=2).irf_parts("e_a", size=-2.5)["first order", "k"]
    assert (view.controls.model.parameters["gamma"], control(view, "gamma").max) == (70, 80)
    assert view.data["first order", "k"].to_numpy() == pytest.approx(100 * expected)
    assert "link" not in words(view)
    assert "gamma-range=1,80&gamma=70&psi=1.8" in view.query()


def test_a_bare_name_sets_every_view_and_a_scoped_one_wins(open_link):
    open_link("gamma=2&responses2.gamma=3")
    assert [view.controls.values["gamma"] for view in page()] == [2, 3, 2]


@pytest.mark.parametrize(
    ("query", "note"),
    [
        ("gamma=500", "must be a number from 1 to 50"),
        ("gamma=nan", "must be a number from 1 to 50"),
        ("gamma=", "must be a number from 1 to 50"),
        ("gamma=<script>", "“<script>”"),
        ("order=2.5", "must be a whole number from 1 to 8"),
        ("shock=e_z", "must be one of e_a and e_s"),
        ("tab=nowhere", "must be one of responses"),
        ("gamma-range=9,1", "two numbers"),
        ("<img>=1", "sets <img>, which this page does not have"),
        ("explorer.responses.link-pin=gamma:500", "settings of this view"),
        ("link-format=2", "later release"),
        ("&".join(f"x{i}=1" for i in range(50)), "44 more"),
    ],
)
def test_a_bad_link_gets_a_note_and_the_default(open_link, query, note):
    default = dw.explore(load("recursive_volatility")).controls.values
    open_link(query)
    view = dw.explore(load("recursive_volatility"))
    assert note in words(view)
    assert "<script" not in markup(view) and "<img" not in markup(view)
    assert view.controls.values == default and view.error is None


def test_secrets_reach_neither_the_page_nor_a_link(open_link):
    open_link("token=12345&_xsrf=s3cret&password=hunter2&theme=dark")
    text = "var y; varexo e; parameters token; token = 0.5; model; y = token*y(-1) + e; end;"
    view = dw.explore(dw.parse(text))
    shown = markup(view) + view.query()
    assert not any(secret in shown for secret in ("12345", "s3cret", "hunter2", "theme"))
    assert view.query().startswith("parameter-token=0.5&")


def test_an_explorer_without_links_ignores_them(open_link):
    open_link("gamma=2&other=1", voila=True)
    view = dw.explore(load("growth"), link=False)
    assert view.controls.values["gamma"] == 5
    assert not toolbar(view).linked and not with_class(view, "dw-notice")[0].value


def test_a_link_restores_the_pins(open_link):
    def pinned(view):
        assert view.data is not None
        return {curve.name: curve.y for curve in view._live.display.layout.plots[0].pinned}

    def views():
        return [dw.views.responses(load("brock_mirman")), dw.explore(load("brock_mirman"))]

    first = views()
    first[0].set(size=-2)
    first[1].set(tab="parts", alpha=0.5)
    for view in first:
        view.pin()
        view.set(size=3, alpha=0.25)
    first[1].set(tab="roots")
    open_link(first[0].query())
    assert "responses.link-pin=size:-2" in first[0].query()
    again = views()
    assert "link" not in words(again[1])
    for old, new in zip(first, again):
        if "tab" in old.controls.values:
            old.set(tab="parts")
            new.set(tab="parts")
        assert pinned(new).keys() == pinned(old).keys() and toolbar(new).pinned
        for name, curve in pinned(old).items():
            assert pinned(new)[name] == pytest.approx(curve)
    assert "exact" in pinned(again[0]) and words(again[0]) == words(first[0])
