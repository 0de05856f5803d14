"""Reads a Dynare .mod file. Nothing in it is ever executed."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType

from ..errors import LimitError, ModelError, Place
from .bounds import term_budget
from .language.decoding import decoded, opened
from .language.flow import nest
from .language.keywords import COMPUTING, DECLARATIONS
from .language.source import File, Source
from .language.statements import Splitter, Statement
from .macros.expander import expand
from .meaning import assembly
from .meaning.adoption import Adoption, check_names
from .meaning.closed_form import ClosedForm
from .meaning.commands import STRUCTURAL, Request, read_request, refuse_unsupported
from .meaning.equations import ModelBlock
from .meaning.estimated import fill_unset
from .meaning.kinks import warn_of_kinks
from .meaning.names import Names
from .meaning.remarks import Remarks
from .meaning.saved import results_advice, steady_state_file
from .meaning.script import Script
from .meaning.values import Values, is_beside
from .modfile import ModFile
from .results import Results

__all__ = ["ModFile", "read_file", "read_text"]

_NOSTRICT = re.compile(r"\s*//\s*--\+\s*options:[^\n]*\bnostrict\b")
_NOTE = re.compile(r"^[ \t]*(?://|%)[ \t]*dsge-widgets:[ \t]*([\w.-]+)[ \t]*=(.*)", re.M)


def read_file(
    path: str | os.PathLike[str],
    defines: Mapping[str, object] | None = None,
    results: Results | None = None,
) -> ModFile:
    """`defines` sets macro variables. Included files are looked for beside this one.

    `results` gives the parameters, the steady state and the covariance.
    """
    return _read(opened(Path(path)), defines, results)


def read_text(
    text: str | bytes,
    name: str = "model.mod",
    defines: Mapping[str, object] | None = None,
    results: Results | None = None,
) -> ModFile:
    """As `read_file`, but no file is opened, whatever the text asks for."""
    return _read(decoded(text, name), defines, results)


def _read(file: File, defines: Mapping[str, object] | None, results: Results | None) -> ModFile:
    remarks, budget = Remarks(), term_budget()
    source, warnings = expand(file, {} if defines is None else defines)
    for span, message in warnings:
        remarks.warn(span, message)
    names = Names(remarks)
    block = ModelBlock(names, remarks)
    statements = _declare(source, block, remarks, file.path)
    refuse_unsupported(statements)
    if block.head is None:
        raise ModelError(
            "The file has no model. Put the equations between `model;` and `end;`.",
            Place(file.name, 1),
        )
    block.resolve(budget)
    values = Values(names, remarks, budget, file.path, results)
    assembly.check_counts(block, values, lenient=bool(_NOSTRICT.match(file.text)))
    if results:
        check_names(results, block)

    closed_form = ClosedForm([s for s in statements if s.kind == "steady_state_model"], values)
    script = Script(values, closed_form)
    script.run(nest(statements))
    if results is None:
        fill_unset(script.estimated, values, closed_form.parameters)
    closed_form.apply()
    request = Request()
    if script.command:
        request = read_request(script.command, block.linear, values)
        for statement in statements:
            if (
                statement.span.start > script.command.span.start
                and statement.kind not in STRUCTURAL
            ):
                remarks.pass_over(statement.span)
    _warn_about_file(file, source, block, values)
    warn_of_kinks(block, remarks)

    adoption = results and Adoption(results, values, block.head)
    if adoption:
        adoption.take_values()
        for error in assembly.unset_parameters(block, values).values():
            raise error
    means = assembly.shock_means(values)
    structure, static = assembly.build_structure(file.name, block, means, values)
    is_given = closed_form.head is not None and closed_form.failure is None
    if adoption:
        is_given = adoption.take_steady_state(static, means.values(), closed_form)
    recipe, free = assembly.build_recipe(structure, block, values, closed_form, means, is_given)
    notes = {note[1]: source.whole().group(note, 2) for note in _NOTE.finditer(source.text)}
    return ModFile(
        structure=structure,
        text=file.text,
        notes=MappingProxyType({key: span.text for key, span in notes.items()}),
        order=request.order,
        horizon=request.horizon,
        shown=tuple(name for name in request.shown if name in structure.variables),
        in_logs=request.in_logs,
        hp_filter=request.hp_filter,
        passed_over=remarks.passed_over,
        warnings=remarks.warnings,
        parameters=names.of_kind("parameters"),
        free_parameters=free,
        recipe=recipe,
        static=static,
        _block=block,
        _note_spans=notes,
    )


def _declare(
    source: Source, block: ModelBlock, remarks: Remarks, path: Path | None
) -> list[Statement]:
    """Split the source, taking in names on the way: they decide how later lines are split."""
    names = block.names
    statements: list[Statement] = []
    try:
        for statement in Splitter(source, names):
            if statement.kind in DECLARATIONS:
                names.declare(statement)
            elif statement.kind == "predetermined_variables":
                names.predetermine(statement)
            elif statement.kind == "change_type":
                names.change_type(statement)
            elif statement.kind == "external_function" and "name" in statement.settings():
                function = statement.settings()["name"].text.strip("'")
                block.external[function] = is_beside(path, f"{function}.m")
            elif statement.kind == "model":
                block.parse(statement)
            statements.append(statement)
    except ModelError as error:
        computed = any(statement.kind in COMPUTING for statement in statements)
        if isinstance(error, LimitError) or not (computed and block.head):
            raise
        remarks.warn(statements[-1].span, f"The rest of the file is passed over. {error.message}")
    return statements


def _warn_about_file(file: File, source: Source, block: ModelBlock, values: Values) -> None:
    remarks = values.remarks
    if match := re.search(r"^[ \t]*%\{[ \t]*$", source.text, re.M):
        remarks.warn(
            source.whole().group(match, 0),
            "`%{` does not open a comment in Dynare, so the lines after it are read. Use `/* */`.",
        )
    if file.garbled:
        remarks.warn(
            Source.of(file).whole(),
            "The file is not UTF-8 and was read as code page 1252. If its labels look wrong, save "
            "it as UTF-8.",
        )
    if block.head and (companion := steady_state_file(file.path)):
        values.warn_unless_run(
            block.head,
            f"{companion} is MATLAB code and is not run, so the steady state and the parameters "
            f"may differ from Dynare's. {results_advice(values)} Or replace that code by a Python "
            "function, passed as `steady_state=`.",
        )
