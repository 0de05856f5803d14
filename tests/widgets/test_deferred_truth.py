"""The truth follows the approximations, is never stale, and gives way to a slider."""

import threading

import pandas as pd
import pytest
from support.servers import wait_until
from support.views import ask, figures, lines, load, run, toolbar, with_class, words

import dsge_widgets as dw
from dsge_widgets.widgets import background


@pytest.fixture
def view():
    made = dw.views.responses(load("growth"), variables=["c"], sliders=["gamma"], periods=10)
    yield made
    made.close()


def finish(view):
    """Ask as the page does, until the view is whole."""
    wait_until(lambda: ask(view, "finish") or not toolbar(view).status, "the truth")


def truth_at(gamma):
    return 100 * load("growth").calibrate(gamma=gamma).solve(method="global").irf("e_a", 10)["c"]


def test_a_move_drops_the_truth_until_the_page_asks_for_it(view):
    for gamma in (2, 20):
        view.set(gamma=gamma)
        assert toolbar(view).status == "awaiting" and "global" not in lines(figures(view)[0])
        finish(view)
        assert lines(figures(view)[0])["global"] == pytest.approx(truth_at(gamma), rel=1e-6)


def test_a_truth_that_was_ready_for_other_settings_is_never_shown(view):
    ask(view, "finish")
    wait_until(lambda: not background.is_busy(), "the job to end")
    view.set(gamma=20)
    ask(view, "finish")
    assert "global" not in lines(figures(view)[0])
    finish(view)
    assert lines(figures(view)[0])["global"] == pytest.approx(truth_at(20), rel=1e-6)


def test_what_leaves_a_view_has_the_truth(view):
    readers = [
        lambda: view.data.columns.get_level_values(0),
        view.csv,
        lambda: run(view.python())["result"].columns.get_level_values(0),
        lambda: view.pin() or [curve.name for curve in figure_pin(view)],
    ]
    for gamma, read in enumerate(readers, 2):
        view.set(gamma=gamma)
        assert "global" in read()


def figure_pin(view):
    return view._live.display.layout.plots[0].pinned


def test_a_move_does_not_wait_for_work_in_the_background():
    started = threading.Event()

    def endless(model):
        while threading.current_thread() is not threading.main_thread():
            started.set()
        return pd.DataFrame({"line": [0, model.parameters["gamma"]]})

    controls = dw.views.Controls(load("growth"), ["gamma"])
    seen, unseen = (dw.views.curves(controls, endless) for _ in "ab")
    toolbar(unseen).in_sight = False
    controls.set(gamma=6)
    ask(unseen, "finish")
    assert started.wait(60)
    controls.set(gamma=7)
    assert not background.is_busy() and lines(figures(seen)[0])["line"][1] == 7
    assert unseen.data["line"][1] == 7


def test_on_a_page_slow_work_is_left_for_the_page_to_ask_for():
    def line(model):
        return pd.DataFrame({"line": [0, model.parameters["gamma"]]})

    view = dw.views.curves(load("growth"), line, sliders=["gamma"], slow=True)
    toolbar(view).on_page = True
    view.set(gamma=7)
    assert toolbar(view).status == "stale" and lines(figures(view)[0])["line"][1] == 5
    finish(view)
    assert lines(figures(view)[0])["line"][1] == 7


def test_a_job_can_be_stopped_at_any_moment():
    def spin():
        while True:
            sum(range(10))

    for _ in range(30):
        endless, quick = background.Job(spin), background.Job(lambda: 7)
        quick.stop()
        assert endless.wait(0) and not endless.finished
        assert not quick.finished or quick.result() == 7
    with pytest.raises(TimeoutError):
        background.within(0.05, lambda: background.within(60, spin))
    assert not background.is_busy()
    with pytest.raises(ZeroDivisionError):
        background.within(60, lambda: 1 / 0)


@pytest.mark.filterwarnings("error::dsge_widgets.ModelWarning")
def test_where_there_is_no_solution_the_reason_replaces_the_figures():
    view = dw.explore()
    view.set(gamma=50, psi=0.2, phi=0.999)
    reason = view.controls.model.no_solution.replace("`", "")
    assert words(view).count(reason) == 1 and with_class(view, "dw-void")
    assert toolbar(view).status == ""
    view.set(tab="roots")
    assert view.error is None and words(view).count(reason) == 1
    view.reset()
    view.set(tab="responses")
    assert view.error is None and reason not in words(view)
