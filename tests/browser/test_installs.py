"""Every way to install, each in a clean environment outside the checkout."""

import os
import shutil
import sys

import pytest
from support import pages, servers
from support.environments import UV, Environment, copy_project, publish, run

pytestmark = pytest.mark.slow

# An ASCII locale with Python's UTF-8 fallbacks off is stricter than any code page of Windows.
HARSH = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONPATH": None}


@pytest.fixture
def project(tmp_path):
    return copy_project(tmp_path / "project")


def from_wheel(project, folder):
    run(*UV, "build", "--out-dir", project / "dist", project)
    environment = Environment(folder)
    environment.install(*project.glob("dist/*.whl"))
    return environment


def from_sdist(project, folder):
    run(*UV, "build", "--sdist", "--out-dir", project / "dist", project)
    environment = Environment(folder, pip=True)
    environment.run("pip", "install", *project.glob("dist/*.tar.gz"))
    return environment


def from_git(project, folder):
    environment = Environment(folder, pip=True)
    environment.run("pip", "install", f"git+{publish(project)}")
    return environment


def take_the_first_lesson(server, visitor):
    visitor.page.goto(server.url)
    visitor.page.get_by_role("link", name="Brock–Mirman closed forms").click()
    pages.wait_until_drawn(visitor.page)
    visitor.page.locator(".course-prose mjx-container").first.wait_for()
    pages.move_slider(visitor.page)
    visitor.leave()


@pytest.mark.parametrize(
    "install", [from_wheel, from_sdist, from_git], ids=["wheel", "sdist", "git"]
)
def test_serves_a_lesson(install, project, tmp_path, new_visitor):
    environment = install(project, tmp_path / "clean environment")
    project.rename(tmp_path / "moved away")
    assert "Moments" in environment.run("dsge-widgets", "solve", "growth", cwd=tmp_path)
    script = shutil.which("dsge-widgets", path=environment.scripts)
    with servers.serve(command=[script], env=HARSH, cwd=tmp_path) as server:
        take_the_first_lesson(server, new_visitor())


def test_the_launcher_installs_once_and_serves(project, tmp_path, new_visitor):
    launcher = [sys.executable, project / "start.py"]
    assert "Installing" in run(*launcher, "--version", cwd=tmp_path)
    with servers.Server([*launcher, "--port", "0", "--no-browser"], cwd=tmp_path) as server:
        assert "Installing" not in server.log
        take_the_first_lesson(server, new_visitor())


def test_the_tests_pass_on_the_lowest_versions_claimed(project, tmp_path, browser):
    environment = Environment(tmp_path / "lowest")
    environment.install("--resolution", "lowest-direct", "--editable", f"{project}[test]")
    own = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST")}
    pytest_there = [environment.python, "-m", "pytest", "-q", "-n", "2", "--dist", "loadgroup"]
    assert " passed" in run(*pytest_there, cwd=project, env=own)
