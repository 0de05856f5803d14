"""What a lesson's code cells define, for tests of the figures that they compute."""

import ast


def definitions(lesson):
    """The functions and models of the notebook by name, without drawing its views or cards."""
    names = {}
    for cell in lesson.cells:
        tree = ast.parse(cell.source if cell.cell_type == "code" else "")
        tree.body = [node for node in tree.body if not isinstance(node, ast.Expr)]
        exec(compile(tree, lesson.name, "exec"), names)
    return names
