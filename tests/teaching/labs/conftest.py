from functools import cache

import pytest
from support.labs import LabNotebook, execute


@pytest.fixture(scope="session")
def rewritten():
    """A solved lab's namespace, after replacing text in the worked solution of one step."""
    notebook = cache(LabNotebook)

    def rewrite(name, step, *replacements):
        lab, namespace = notebook(name), {"__name__": "__main__"}
        execute(next(cell.source for cell in lab.cells if cell.cell_type == "code"), namespace)
        source = lab.solutions[step]
        for old, new in replacements:
            assert old in source, f"The worked solution of {step} has no `{old}`."
            source = source.replace(old, new)
        for solution in {**lab.solutions, step: source}.values():
            execute(solution, namespace)
        return namespace

    return rewrite
