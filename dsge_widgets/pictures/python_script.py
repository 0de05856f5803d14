"""The Python that reproduces a view, made from the source of the functions that computed it."""

import ast
import inspect
import textwrap
from collections.abc import Callable, Iterator, Mapping
from pprint import pformat
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

WIDTH = 88


class Code(str):
    """An expression, which stands for itself."""

    def __repr__(self) -> str:
        return str(self)


def assignment(name: str, value: Any) -> str:
    """A statement that gives the name its value. A function's `def` must be on one line."""
    if isinstance(value, FunctionType):
        _, *body = inspect.getsource(value).splitlines()
        return "\n".join(
            ["", f"def {name}({', '.join(inspect.signature(value).parameters)}):", *body, ""]
        )
    text = pformat(value, width=WIDTH - len(name) - 3, compact=True, sort_dicts=False)
    return f"{name} = " + text.replace("\n", "\n" + " " * (len(name) + 3))


def inlined(function: Callable[..., Any], arguments: Mapping[str, Any], target: str) -> str:
    """A function's arguments and body as plain statements. It must end in its only `return`."""
    source = textwrap.dedent(inspect.getsource(function))
    definition = ast.parse(source).body[0]
    assert isinstance(definition, ast.FunctionDef)
    first = definition.body[ast.get_docstring(definition) is not None]
    lines = textwrap.dedent("\n".join(source.splitlines()[first.lineno - 1 :])).splitlines()
    last = definition.body[-1].lineno - first.lineno
    lines[last] = lines[last].replace("return", f"{target} =", 1)
    given = [assignment(name, value) for name, value in arguments.items() if repr(value) != name]
    return "\n".join([*given, *lines])


def called(function: Callable[..., Any], arguments: Mapping[str, Any], target: str) -> str:
    """A user's function, with all that it refers to, and a call to it."""
    name = getattr(function, "__name__", "")
    name = name if name.isidentifier() else "compute"
    keywords = "".join(f", {key}={value!r}" for key, value in arguments.items())
    return "\n".join([*_definitions(name, function, set()), f"{target} = {name}(model{keywords})"])


def _definitions(name: str, value: Any, done: set[str]) -> Iterator[str]:
    """Statements that give `name` its value, after those for the names that it needs."""
    if name in done:
        return
    done.add(name)
    home = getattr(value, "__module__", None) or ""
    if isinstance(value, ModuleType):
        if name not in ("dw", "np", "pd"):
            yield f"import {value.__name__}" + (f" as {name}" if name != value.__name__ else "")
    elif isinstance(value, np.ndarray):
        yield assignment(name, Code(f"np.array({value.tolist()!r})"))
    elif hasattr(value, "calibrate") and hasattr(value, "python"):
        yield f"{name} = {value.python()}"
    elif _is_literal(value):
        yield assignment(name, value)
    elif isinstance(value, FunctionType) and (len(done) == 1 or home == "__main__"):
        yield from _function(name, value, done)
    elif callable(value) and getattr(inspect.getmodule(value), name, None) is value:
        yield f"from {home} import {name}"
    else:
        yield f"# `{name}` is as in the notebook."


def _function(name: str, function: FunctionType, done: set[str]) -> Iterator[str]:
    try:
        source = _source(function)
    except (OSError, SyntaxError, StopIteration):
        yield f"# `{name}` is as in the notebook."
        return
    known = {**function.__globals__, **inspect.getclosurevars(function).nonlocals}
    used = {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}
    for other in sorted(used - set(_locals(function.__code__))):
        if other in known:
            yield from _definitions(other, known[other], done)
    if function.__name__ == "<lambda>":
        yield f"{name} = {source}"
    else:
        yield f"\n{source}"
        if name != function.__name__:
            yield f"{name} = {function.__name__}"


def _source(function: FunctionType) -> str:
    if function.__name__ != "<lambda>":
        return textwrap.dedent(inspect.getsource(function))
    tree = ast.parse("".join(inspect.findsource(function)[0]))
    line = function.__code__.co_firstlineno
    lambdas = (node for node in ast.walk(tree) if isinstance(node, ast.Lambda))
    return ast.unparse(next(node for node in lambdas if node.lineno == line))


def _locals(code: CodeType) -> Iterator[str]:
    yield from code.co_varnames + code.co_cellvars
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _locals(constant)


def _is_literal(value: Any) -> bool:
    try:
        ast.literal_eval(repr(value))
    except (ValueError, SyntaxError):
        return isinstance(value, range | np.number)
    return True


def script(model: str, steps: list[str]) -> str:
    """The whole program: imports, the model, and the steps."""
    body = "\n\n".join([f"model = {model}", *steps])
    libraries = {"np": "numpy", "pd": "pandas", "dw": "dsge_widgets"}
    used = {node.id for node in ast.walk(ast.parse(body)) if isinstance(node, ast.Name)}
    imports = [f"import {library} as {name}" for name, library in libraries.items() if name in used]
    imports += ["from dsge_widgets import ModelError"] * ("ModelError" in used)
    return "\n".join([*imports, "", body, ""])
