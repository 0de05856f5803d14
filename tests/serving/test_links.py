"""`dsge-widgets links`, against the documented forms of Binder's and nbgitpuller's links."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest

from dsge_widgets.cli import main
from dsge_widgets.serving.course import lessons, lessons_folder


def links(capsys, *arguments):
    """The three links of each row."""
    assert main(["links", *arguments]) == 0
    rows = capsys.readouterr().out.splitlines()[2:]
    return [re.findall(r"\[!\[[^]]+\]\(https://[^)]+\)\]\(([^)]+)\)", row) for row in rows]


def query(link):
    return {name: value for name, (value,) in parse_qs(urlsplit(link).query).items()}


@pytest.mark.parametrize(
    ("address", "source"),
    [
        ("https://github.com/ada/course", "gh/ada/course/HEAD"),
        ("http://www.GitHub.com/ada/course.git/", "gh/ada/course/HEAD"),
        ("git@github.com:ada/course.git", "gh/ada/course/HEAD"),
        ("https://github.com/ada/course/tree/term/1?tab=readme", "gh/ada/course/term%2F1"),
        ("https://gitlab.com/econ/macro/course/-/tree/v1", "gl/econ%2Fmacro%2Fcourse/v1"),
        ("https://git.example.edu/c.git", "git/https%3A%2F%2Fgit.example.edu%2Fc.git/HEAD"),
    ],
)
def test_binder_source(capsys, address, source):
    route = "voila%2Frender%2Flessons%2Findex.ipynb"
    assert links(capsys, address)[0][0] == f"https://mybinder.org/v2/{source}?urlpath={route}"


def test_every_lesson_has_three_links_to_its_own_file(capsys):
    rows = links(capsys, "https://github.com/ada/course")
    assert len(rows) == len(list(lessons_folder().glob("*.ipynb")))
    for lesson, (voila, lab, puller) in zip(lessons(), rows):
        assert query(voila) == {"urlpath": f"voila/render/lessons/{lesson.file}"}
        assert query(lab) == {"urlpath": f"lab/tree/lessons/{lesson.file}"}
        assert query(query(puller)["urlpath"]) == {
            "repo": "https://github.com/ada/course",
            "targetpath": "course",
            "urlpath": f"lab/tree/course/lessons/{lesson.file}",
        }


@pytest.mark.parametrize("hub", ["https://hub/econ", "https://hub/econ/hub/home"])
def test_nbgitpuller_on_a_hub(capsys, hub):
    link = links(capsys, "https://github.com/ada/course", "--hub", hub, "--ref", "a&b")[0][2]
    assert link.startswith("https://hub/econ/hub/user-redirect/git-pull?")
    assert query(link)["branch"] == "a&b"


@pytest.mark.parametrize(
    "address",
    [
        "course",
        "C:\\course",
        "http://[",
        "https://github.com/ada",
        "https://github.com/ada/course/blob/main/README.md",
        "https://ada:secret@github.com/ada/course",
    ],
)
def test_refuses_what_is_no_public_repository(capsys, address):
    assert main(["links", address]) == 1
    printed = capsys.readouterr()
    assert not printed.out
    assert printed.err and "secret" not in printed.err
