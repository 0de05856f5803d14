"""The macro language. Expected texts are those of Dynare 5.3's preprocessor."""

import pytest
from support.small_models import DATA, autoregression, calibration

from dsge_widgets.dynare.language.decoding import decoded
from dsge_widgets.dynare.macros.expander import expand
from dsge_widgets.dynare.reader import read_file, read_text
from dsge_widgets.errors import ArgumentError, ModelError


def expanded(text, **defines):
    return " ".join(expand(decoded(text, "model.mod"), defines)[0].text.split())


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        ("1/3", "0.333333333333333"),
        ("1e20", "1e+20"),
        ("100000000", "100000000"),
        ("-2^2", "-4"),
        ("2^-1", "0.5"),
        ("!0==1", "false"),
        ("true==1", "false"),
        ("true && 2", "true"),
        ("1<2==true", "true"),
        ("1:3+1", "[1, 2, 3, 4]"),
        ("3:1", "[]"),
        ("6:-2.1:-1", "[6, 3.9, 1.8, -0.3]"),
        ("[1,2]|[2,3]", "[1, 2, 3]"),
        ("[1,2]&[2,3]", "[2]"),
        ("[1,1,2]-[2]", "[1, 1]"),
        ("[1,2]*[3]*[4]", "[(1, 3, 4), (2, 3, 4)]"),
        ("[1,2]^2", "[(1, 1), (1, 2), (2, 1), (2, 2)]"),
        ("1 in 1:3", "true"),
        ("(1,)", "(1)"),
        ("v[1,3]", "[5, 7]"),
        ("v[2:2]", "6"),
        ("v[1:2]", "[5, 6]"),
        ("mod(-7,3)", "-1"),
        ("round(2.5)", "3"),
        ('(string)1.5+"a"', "1.5a"),
        ('(real)"2"+1', "3"),
        ("(array)1+(array)2", "[1, 2]"),
        ('length("abc") + sum(1:3)', "9"),
        ("[i in 1:5 when i>2]", "[3, 4, 5]"),
        ("[(j,i) for (i,j) in (1:2)^2 when i<j]", "[(2, 1)]"),
    ],
)
def test_expression(expression, text):
    assert expanded(f"@{{{expression}}}", v=[5, 6, 7]) == text


def test_a_function_sees_variables_as_they_are_when_it_is_called():
    assert expanded("@#define x=1\n@#define f(y)=x+y\n@#define x=2\n@{f(1)}") == "3"


def test_a_branch_that_is_not_taken_is_not_evaluated():
    text = "@#IF false && nothing\n@{nothing}\n@#elseif !defined(z) // why\nb\n@#else\nc\n@#ENDIF"
    assert expanded(text) == "b"
    assert expanded(text, z=0) == "c"


def test_a_comment_may_mention_a_substitution():
    assert expanded("a // uses @{nothing}") == "a // uses @{nothing}"


def test_defines_set_defaults_and_say_when_they_do_nothing():
    default = autoregression("@#ifndef A\n@#define A = 2\n@#endif\na = @{A};")
    assert calibration(default).parameters["a"] == 2
    given = calibration(default, defines={"A": 0.125})
    assert (given.parameters["a"], given.file.warnings) == (0.125, ())
    (warning,) = read_file(DATA / "as_written" / "countries.mod", {"N": 2}).warnings
    assert "line 2" in warning and "@#ifndef N" in warning
    assert "no macro variable `M`" in read_text(default, defines={"M": 1}).warnings[0]
    with pytest.raises(ArgumentError, match="`A` cannot be set"):
        read_text(default, defines={"A": None})


def test_an_error_points_into_the_included_file_through_a_loop(tmp_path):
    (tmp_path / "parts").mkdir()
    part = "// part\n@#for j in [100]\nx = @{j} + bb@{j}*e;\n@#endfor"
    (tmp_path / "parts" / "part.inc").write_text(part, encoding="utf-16")
    text = autoregression('@#includepath "parts"', '@#include "part.inc"')
    (tmp_path / "main.mod").write_text(text, encoding="utf-8")
    with pytest.raises(ModelError, match="`bb100` is not declared") as caught:
        read_file(tmp_path / "main.mod")
    place = caught.value.place
    assert (place.file, place.line) == ("part.inc", 3)
    assert place.text[place.column - 1 :][: place.width] == "bb@{j}"


def test_text_includes_no_file(tmp_path):
    (tmp_path / "part.inc").write_text("a = 2;", encoding="utf-8")
    with pytest.raises(ModelError, match="typed or uploaded"):
        read_text(autoregression(f'@#include "{(tmp_path / "part.inc").as_posix()}"'))


def test_a_file_that_includes_itself_is_refused(tmp_path):
    (tmp_path / "loop.mod").write_text('@#include "loop.mod"', encoding="utf-8")
    with pytest.raises(ModelError, match="include itself"):
        read_file(tmp_path / "loop.mod")
