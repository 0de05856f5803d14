"""Every name, argument, flag, model and note of the release still works as it did."""

import importlib
import json
import runpy
from pathlib import Path

import pytest
from support.interface import flags, parameters, resolve

import dsge_widgets as dw
from dsge_widgets.api.roles import NOTES
from dsge_widgets.replication import figures

DATA = Path(__file__).parents[1] / "data" / "released"
RELEASED = json.loads((DATA / "interface.json").read_text(encoding="utf-8"))
# Defaults that now draw the truth too.
GROWN = {"compare"}


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_name_takes_the_arguments_that_it_took(name):
    target, old = resolve(name), RELEASED["names"][name]
    if old is None:
        return
    new = {key: (i, kind, default) for i, (key, kind, default) in enumerate(parameters(target))}
    for i, (key, kind, default) in enumerate(old):
        place, now, now_default = new.pop(key)
        assert now == kind or (kind, now) == ("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD")
        assert place == i or "POSITIONAL" not in kind or kind == "VAR_POSITIONAL"
        assert default is None or key in GROWN or now_default == default
    assert all(default is not None or "VAR" in kind for _, kind, default in new.values())


def test_commands_keep_their_flags_and_choices():
    now = flags()
    for command, old in RELEASED["commands"].items():
        for flag, choices in old.items():
            assert set(choices) <= set(now[command][flag]), (command, flag)


@pytest.mark.parametrize("name", RELEASED["models"])
def test_a_built_in_keeps_its_names_values_and_methods(name):
    model, old = dw.load(name), RELEASED["models"][name]
    assert (model.variables, model.shocks) == (old["variables"], old["shocks"])
    kept = {key: model.parameters[key] for key in old["parameters"]}
    assert kept == pytest.approx(old["parameters"], rel=1e-12)
    assert set(old["methods"]) <= set(model.methods)


def test_notes_are_still_known():
    assert set(RELEASED["notes"]) <= set(NOTES)


def test_the_published_figures_run_as_a_module(monkeypatch, capsysbinary):
    monkeypatch.setattr(figures, "SECTIONS", figures.SECTIONS[:1])
    runpy.run_module("dsge_widgets.published", run_name="__main__")
    assert b"| Figure | Reference | Ours |" in capsysbinary.readouterr().out


def test_what_a_hub_or_binder_was_set_up_to_load_is_still_there():
    """A copy of the released configuration lives on in each hub and each Binder image."""
    assert callable(importlib.import_module("dsge_widgets.serving.config").configure_jupyter)
    assert (Path(dw.__file__).parent / "serving/etc/jupyter_server_config.py").is_file()


@pytest.mark.parametrize("method", ["global", "exact"])
def test_true_moments_keep_their_standard_errors(method):
    columns = dw.load("brock_mirman").solve(method=method).moments().columns
    assert {"mean_se", "std_se", "autocorrelation_se"} <= set(columns)
