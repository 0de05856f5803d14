"""From the text of a Dynare .mod file to a model and its values."""
