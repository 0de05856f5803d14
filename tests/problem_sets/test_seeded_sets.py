"""Each set's solutions against its tests, and what a seed changes."""

import re
from itertools import permutations
from random import Random

import nbformat
import numpy as np
import pytest
from support.problem_sets import (
    NAMES,
    OTHER_SEED,
    SEED,
    code_cells,
    copied,
    instructors,
    is_function,
    results,
)

from dsge_widgets.problem_sets import seeding
from dsge_widgets.problem_sets.markers import draw
from dsge_widgets.problem_sets.source import read, sources

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.xdist_group("problem_sets")]


def failures(name, seed, hand_in):
    """The parts whose tests fail when each solution in turn is followed by `hand_in(cell)`."""
    names, failed = {}, set()
    cells = code_cells(instructors(name, seed))
    for cell, following in zip(cells, cells[1:]):
        exec(cell.source, names)
        if cell.metadata.nbgrader.solution and (change := hand_in(cell)):
            right = dict(names)
            exec(change, names)
            try:
                exec(following.source, names)
            except AssertionError:
                failed.add(cell.id)
            names.update(right)
    return failed


def assert_copying_fails(name, seed, other):
    def copy(cell):
        return None if is_function(cell) else copied(name, cell.id, other)

    assert failures(name, seed, copy) == set(results(name, seed)), (seed, other)


def test_there_is_a_set_for_each_class():
    assert [f"ps{number}" for number in range(1, 8)] == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_solutions_pass_in_the_notebook_alone(name):
    nbformat.validate(instructors(name))
    assert len(results(name, SEED)) >= 3
    text = "\n".join(cell.source for cell in instructors(name).cells)
    assert not re.search(r"\b(draw|known)\(|<<|_key\b|problem_sets", text)


@pytest.mark.parametrize("name", NAMES)
def test_every_question_has_hidden_tests_or_a_scheme_for_all_its_marks(name):
    cells = [cell for cell in read(sources()[name]) if cell.kind not in ("text", "given", "key")]
    parts = list(dict.fromkeys(cell.part for cell in cells))
    assert parts == sorted(parts) and parts[-1][0] in "34"
    for part in parts:
        question, *rest = [cell for cell in cells if cell.part == part]
        if [cell.kind for cell in rest] == ["answer"]:
            scheme = rest[0].text.partition("**Mark scheme.**")[2]
            given = re.findall(r"\b1\sfor\s(each\s\w+)?", scheme)
            each = {"": 1, "each order": 2, "each fault": 3}
            assert sum(each[words] for words in given) == question.marks, part
        else:
            assert [cell.kind for cell in rest] == ["solution", "tests"], part
            visible, hidden = rest[1].text.split("### BEGIN HIDDEN TESTS")
            assert "assert" in visible and "known(" not in visible and "known(" in hidden, part


@pytest.mark.parametrize("name", NAMES)
def test_the_numbers_of_another_seed_earn_nothing(name):
    assert_copying_fails(name, SEED, OTHER_SEED)


@pytest.mark.parametrize("name", NAMES)
def test_a_function_that_is_right_only_in_the_visible_case_earns_nothing(name):
    def slip(cell):
        function = re.match(r"def (\w+)", cell.source)
        if not function or function[1] == "utilisation_model":
            return None
        # It is right until the hidden tests begin, and then off by one part in a thousand.
        calls = 2 if function[1] == "kernel" else 1
        return (
            f"def {function[1]}(*args, _right={function[1]}, _calls=[], **named):\n"
            "    _calls.append(1)\n"
            f"    return np.multiply(_right(*args, **named), 1 + 1e-3 * (len(_calls) > {calls}))"
        )

    functions = {cell.id for cell in code_cells(instructors(name)) if slip(cell)}
    solutions = {cell.id for cell in instructors(name).cells if cell.metadata.nbgrader.solution}
    assert failures(name, SEED, slip) == functions & solutions != set()


@pytest.mark.parametrize(
    "right, wrong, part",
    [
        ("eta*use(+1)", "eta*use", "2a-solution"),
        ('.replace("k(+1)", "k")', "", "3a-solution"),
        ('.replace("var e = sigma;", "var e; stderr sigma;")', "", "3a-solution"),
        ('.replace("gamma*(c(+1) - c) = log(beta)', '.replace("left as it is', "3a-solution"),
    ],
)
@pytest.mark.filterwarnings("ignore::dsge_widgets.ModelWarning")
def test_a_model_with_one_fault_earns_nothing(right, wrong, part):
    def spoil(cell):
        return cell.source.replace(right, wrong) if right in cell.source else None

    assert failures("ps5", SEED, spoil) == {part}


def test_hidden_tests_leave_the_students_names_alone():
    names = {}
    for cell in code_cells(instructors("ps4")):
        exec(cell.source, names)
        assert "case" not in names and "right" not in names


def test_a_seed_draws_the_same_numbers_on_every_machine():
    assert instructors("ps1").cells[4].source == 'household = {"gamma": 2.17, "income": 0.565}'


def test_a_draw_is_one_of_many_short_decimals_in_its_range():
    generator = Random(0)
    for low, high in [(2, 5), (0.997, 0.998), (8e-6, 1.5e-5)]:
        drawn = {draw(low, high, generator) for _ in range(5000)}
        assert 50 <= len(drawn) <= 501 and low <= min(drawn) and max(drawn) <= high
        assert np.isclose(draw(low, high), (low + high) / 2, rtol=1e-3)


def test_a_fault_in_a_source_is_reported_with_its_place(tmp_path):
    path = tmp_path / "ps8.py"
    path.write_text('"""# Title"""\nimport math\n# %% givne\n', encoding="utf-8")
    with pytest.raises(ValueError, match="ps8.py: `# %% givne` names no kind of cell"):
        read(path)
    path.write_text('"""# Title"""\nimport math\n# %% tests\nassert 1 > 2\n', encoding="utf-8")
    with pytest.raises(AssertionError, match="In ps8.py at seed 3, in this cell:\nassert 1 > 2"):
        seeding.seeded(path, 3)


class Ends(Random):
    """Draws one end of each range."""

    def random(self):
        return round(super().random())


@pytest.mark.parametrize("seeds", [1, pytest.param(24, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", NAMES)
def test_the_corners_of_the_ranges_solve(name, seeds, monkeypatch):
    monkeypatch.setattr(seeding, "Random", Ends)
    for seed in range(seeds):
        assert seeding.seeded(sources()[name], seed)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_no_two_of_twenty_seeds_share_a_parts_answer(name):
    for seed, other in permutations(range(20), 2):
        hidden = {cell.id: cell.source for cell in instructors(name, seed).cells}
        for cell_id, numbers in results(name, other).items():
            tests = hidden[cell_id.replace("solution", "tests")].partition("BEGIN HIDDEN TESTS")[2]
            with pytest.raises(AssertionError):
                exec(hidden["given-2"] + tests, dict(numbers))
