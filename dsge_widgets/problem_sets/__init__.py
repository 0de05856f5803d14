"""Problem sets for marks: their sources, and the nbgrader course that a seed makes of them."""
