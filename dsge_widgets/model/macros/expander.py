"""Expands the macro directives of a file."""

from collections.abc import Mapping

from ..language.source import File, Source


def expand(file: File, defines: Mapping[str, object]) -> Source:
    return Source.of(file)
