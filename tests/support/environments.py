"""Clean Python environments, and copies of the project to install into them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
UV = (sys.executable, "-m", "uv")


def run(*command, **options):
    """What a command prints. Fails with all of it if the command fails."""
    done = subprocess.run([str(part) for part in command], capture_output=True, **options)
    printed, errors = (text.decode("utf-8", "replace") for text in (done.stdout, done.stderr))
    assert done.returncode == 0, f"{command}\n{printed[-8000:]}\n{errors[-4000:]}"
    return printed


def copy_project(target):
    """The working tree, without what git and the tools keep in it."""
    junk = shutil.ignore_patterns(".git", ".venv", ".*_cache", "__pycache__", "dist")
    return shutil.copytree(ROOT, target, ignore=junk)


def publish(folder):
    """Make a folder a git repository, and return its URL."""
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Copy"]):
        run("git", *step, cwd=folder)
    return folder.as_uri()


class Environment:
    """A new virtual environment that shares no package with this one."""

    def __init__(self, folder, *, pip=False):
        run(sys.executable, "-m", "venv", *([] if pip else ["--without-pip"]), folder)
        self.folder = folder
        self.scripts = folder / ("Scripts" if os.name == "nt" else "bin")
        self.python = shutil.which("python", path=self.scripts)
        self.variables = {"PATH": f"{self.scripts}{os.pathsep}{os.environ['PATH']}"}

    def install(self, *arguments):
        """Install with uv, which takes seconds where pip takes a minute."""
        run(*UV, "pip", "install", "--python", self.python, *arguments)

    def run(self, script, *arguments, **options):
        """Run a command as if the environment were activated."""
        env = {**os.environ, **self.variables}
        return run(shutil.which(script, path=env["PATH"]), *arguments, env=env, **options)
