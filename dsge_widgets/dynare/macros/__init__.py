"""Dynare's macro language: `@#` directives and `@{...}` substitutions."""
