"""A damaged file gives a result or a ModelError, and nothing else."""

import random

import numpy as np
import pytest
from mutations import mutated
from support.small_models import DATA

import dsge_widgets as dw

pytestmark = [
    pytest.mark.filterwarnings("error"),
    pytest.mark.filterwarnings("ignore::dsge_widgets.ModelWarning"),
]

FILES = [
    *sorted((DATA / "written").glob("*.mod")),
    DATA / "as_written" / "windows_course.mod",
    DATA / "as_written" / "linear_unit_root.mod",
    DATA / "models" / "recursive_volatility.mod",
]


def original(path):
    names = (DATA / "written" / "regions_names.inc").read_text(encoding="utf-8")
    text = path.read_text(encoding="cp1252")
    return text.replace('@#include "regions_" + "names.inc"', names)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_mutated_text(path):
    text, outcomes = original(path), set()
    for seed in range(40):
        damaged = mutated(text, random.Random(seed))
        try:
            model = dw.parse(damaged)
            assert all(line.count("{") == line.count("}") for line in model.latex())
            assert np.isfinite(model.solve(order=2).steady_state).all()
            outcomes.add("solved")
        except dw.ModelError as error:
            outcomes.add("refused")
            if error.place:
                assert 1 <= error.place.line <= damaged.count("\n") + 1
    assert outcomes == {"solved", "refused"}


def test_mutated_bytes():
    content = original(DATA / "models" / "growth.mod").encode("utf-16")
    refused = 0
    for seed in range(100):
        generator, damaged = random.Random(seed), bytearray(content)
        start = generator.randrange(len(damaged))
        damaged[start : start + generator.randrange(3)] = generator.randbytes(
            generator.randrange(3)
        )
        try:
            dw.parse(bytes(damaged)).solve(order=1)
        except dw.ModelError:
            refused += 1
    assert 0 < refused < 100
