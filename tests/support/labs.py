"""A lab's notebook as tests see it: its stubs, and the worked solutions that replace them."""

import ast
import linecache
import re
from itertools import count

import nbformat

from .lessons import FOLDER, Lesson

NAMES = sorted(path.stem for path in FOLDER.glob("lab_*.ipynb"))
_runs = count()


def execute(source, namespace):
    """Run code as a kernel does, with its lines kept for tracebacks, and return what it shows."""
    file = f"<cell {next(_runs)}>"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    tree = ast.parse(source)
    last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, file, "exec"), namespace)
    return eval(compile(ast.Expression(last.value), file, "eval"), namespace) if last else None


class LabNotebook(Lesson):
    """Each step is three cells: the stub, its check and its worked solution."""

    def __init__(self, name):
        super().__init__(name)
        self.stubs, self.solutions = {}, {}
        for number, cell in enumerate(self.cells):
            if check := re.fullmatch(r'lab\.check\("(\w+)"\)', cell.source):
                worked = self.cells[number + 1].source
                assert worked.startswith("<details><summary>Worked solution")
                self.stubs[check[1]] = number - 1
                self.solutions[check[1]] = re.search(r"```python\n(.*?)```", worked, re.DOTALL)[1]

    def solved(self):
        """The notebook, with each stub replaced by its worked solution."""
        notebook = nbformat.from_dict(self.notebook)
        for step, number in self.stubs.items():
            notebook.cells[number].source = self.solutions[step]
        return notebook

    def work(self, solved):
        """Run every cell, and return the namespace and all that was shown."""
        shown = []
        namespace = {"__name__": "__main__", "display": shown.append}
        for cell in (self.solved() if solved else self.notebook).cells:
            if cell.cell_type == "code":
                shown.append(execute(cell.source, namespace))
        return namespace, [each for each in shown if each is not None]
