"""A lesson's notebook as tests see it: its prose, its predictions and its exercises."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

import nbformat
import numpy as np

FOLDER = Path(__file__).parents[2] / "lessons"
TOOLS = ("09_explorer", "10_your_own_model")
NAMES = sorted(p.stem for p in FOLDER.glob("[0-9][0-9]_*.ipynb") if p.stem not in TOOLS)
EXERCISES = ("exercise", "derive", "find_setting", "spot_fault", "choose")
CODE = re.compile(r"```.*?```|`.*?`", re.DOTALL)
MATHS = re.compile(r"\$\$.+?\$\$|\$.+?\$|\\begin\{([a-z]+\*?)\}.+?\\end\{\1\}", re.DOTALL)


class Task(NamedTuple):
    """An exercise: the number of its code cell, and the answer and code of its worked solution."""

    cell: int
    answer: str
    code: str


def plain(text):
    """Text on one line, with ASCII minus signs."""
    return " ".join(text.replace("−", "-").split())


def links(markdown):
    """The targets of the links and pictures in a text, apart from its code and maths."""
    return re.findall(r"\]\((.*?)\)", MATHS.sub("", CODE.sub("", markdown)))


def teaching_order():
    """The files of the numbered pages, in the order of the lists of the contents page."""
    items = re.findall(r"^ *(?:\d+\.|[-*]) .*", Lesson("index").markdown, re.MULTILINE)
    pages = (link for link in links("\n".join(items)) if re.fullmatch(r"\d\d_\w+\.ipynb", link))
    return list(dict.fromkeys(pages))


class Lesson:
    def __init__(self, name):
        self.name = name
        self.notebook = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)
        self.cells = self.notebook.cells
        self.markdown = "\n\n".join(c.source for c in self.cells if c.cell_type == "markdown")
        self.predictions = list(self._calls("predict").values())
        questions = [call.args[0].value for call in self.predictions]
        self.prose = plain(" ".join([*questions, self.markdown]))

    def says(self, phrase, holds=True):
        """Assert that the prose has this phrase, and that what it claims `holds`."""
        assert plain(phrase) in self.prose, f"{self.name} does not say: {phrase}"
        assert holds, f"{self.name} says, but the model does not: {phrase}"

    def predicts(self, answer, holds):
        """Assert that one prediction has this answer, and that it `holds`."""
        assert answer in self.predicted(), f"No prediction in {self.name} has the answer: {answer}"
        assert holds, f"{self.name} predicts, but the model does not: {answer}"

    def predicted(self):
        keywords = (keyword for call in self.predictions for keyword in call.keywords)
        return [keyword.value.value for keyword in keywords if keyword.arg == "answer"]

    def formulas(self):
        return [match[0] for match in MATHS.finditer(CODE.sub("", self.markdown))]

    def tasks(self):
        tasks = []
        for cell in self._calls(*EXERCISES):
            solution = self.cells[cell + 1].source
            assert solution.startswith("<details><summary>Worked solution")
            code = re.search(r"```python\n(.*?)```", solution, re.DOTALL)
            answer = re.search(r"\*\*Answer: (.*?)\*\*", solution)[1].strip("`")
            tasks.append(Task(cell, answer, code[1] if code else ""))
        return tasks

    def run(self):
        """Run the code cells, and return what each one shows, by the number of the cell."""
        namespace, shown = {"__name__": "__main__"}, {}
        for number, tree in self._trees().items():
            last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
            exec(compile(tree, self.name, "exec"), namespace)
            if last:
                shown[number] = eval(compile(ast.Expression(last.value), "", "eval"), namespace)
        return shown

    def _trees(self):
        trees = {n: ast.parse(c.source) for n, c in enumerate(self.cells) if c.cell_type == "code"}
        return {number: tree for number, tree in trees.items() if tree.body}

    def _calls(self, *functions):
        names = [f"dw.teaching.{function}" for function in functions]
        return {
            number: node
            for number, tree in self._trees().items()
            for node in ast.walk(tree)
            if isinstance(node, ast.Call) and ast.unparse(node.func) in names
        }


def shift(solution, variable):
    """The stochastic steady state of a log variable, in percent from the deterministic one."""
    return 100 * (solution.stochastic_steady_state - solution.steady_state)[variable]


def prices(solution):
    """Mean asset prices, times 100."""
    return 100 * solution.asset_prices()["mean"]


def row(values, form):
    """Numbers as the cells of a row of a markdown table."""
    return " | ".join(format(value, form) for value in values)


def rises(values):
    return bool((np.diff(list(values)) > 0).all())


def same(a, b, rtol=1e-9):
    return bool(np.allclose(a, b, rtol=rtol, atol=1e-13))
