"""Problem sets at a seed, and what students hand in."""

from functools import cache

from dsge_widgets.problem_sets.notebook import notebook
from dsge_widgets.problem_sets.source import sources

NAMES = list(sources())
SEED, OTHER_SEED = 2027, 1


@cache
def instructors(name, seed=SEED):
    return notebook(sources()[name], seed)


def code_cells(made):
    return [cell for cell in made.cells if cell.cell_type == "code"]


def is_function(cell):
    """Whether a solution is the body of a function, which is the same at every seed."""
    return cell.source.startswith("def ")


@cache
def results(name, seed):
    """The numbers and texts that each solution assigns, by the id of its cell."""
    names, found = {}, {}
    for cell in code_cells(instructors(name, seed)):
        before = dict(names)
        exec(cell.source, names)
        if cell.metadata.nbgrader.solution and not is_function(cell):
            found[cell.id] = {
                key: value if isinstance(value, str) else float(value)
                for key, value in names.items()
                if isinstance(value, float | str) and value is not before.get(key)
            }
    return found


def copied(name, cell_id, seed=OTHER_SEED):
    """The cell of a student who has the numbers of another year."""
    return "\n".join(f"{key} = {value!r}" for key, value in results(name, seed)[cell_id].items())
