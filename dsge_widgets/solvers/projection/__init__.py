"""The global solution: a rule that meets the equations on a whole region."""
