"""The public interface as plain data, in the form that tests/data/released/ stores."""

import argparse
import inspect
from unittest import mock

import dsge_widgets as dw
from dsge_widgets.cli import main


def parameters(function):
    """[name, kind, default] for each argument."""
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def resolve(path):
    target = dw
    for name in path.split("."):
        target = getattr(target, name)
    return target


def flags():
    """For each command, its flags and positional arguments, with their choices."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        main([])
    (commands,) = (a for a in parse.call_args.args[0]._actions if isinstance(a.choices, dict))
    return {
        command: {
            flag: list(action.choices or ())
            for action in parser._actions
            for flag in action.option_strings or ["positional"]
        }
        for command, parser in commands.choices.items()
    }
