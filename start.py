"""Install dsge-widgets into .venv beside this file, if need be, and run it.

    python start.py            serve the course
    python start.py test       run the tests; further arguments go to pytest
    python start.py ARGUMENTS  run `dsge-widgets ARGUMENTS`, such as `lab` or `solve growth`

Needs only Python. Nothing is installed outside .venv; delete that folder to start afresh.
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST_PYTHON = (3, 11)


def succeeds(*command):
    """Whether a command runs without error. Its output is dropped."""
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def find_pip():
    """Make .venv if it is missing, and return a pip command that installs into it."""
    make = [sys.executable, "-m", "venv", "--without-pip", str(VENV)]
    if not succeeds(PYTHON, "-c", "") and subprocess.call(make):
        sys.exit(f"Could not make {VENV}. If it is there, delete it and try again.")
    own = [PYTHON, "-m", "pip"]
    if succeeds(*own, "--version") or succeeds(PYTHON, "-m", "ensurepip"):
        return own
    # Debian and Ubuntu leave ensurepip out of Python, but the system's pip can fill a venv.
    system = [sys.executable, "-m", "pip", "--python", PYTHON]
    if succeeds(*system, "--version"):
        return system
    sys.exit("This Python has no pip. On Debian or Ubuntu, run: sudo apt install python3-venv")


def install(extra):
    """Install the project, unless that was done for this folder and these dependencies."""
    stamp = VENV / f"installed-{extra or 'course'}"
    wanted = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).digest()
    if stamp.exists() and stamp.read_bytes() == wanted and succeeds(PYTHON, "-c", ""):
        return
    print(f"Installing into {VENV}. The first time takes a few minutes.", flush=True)
    target = f".[{extra}]" if extra else "."
    options = ["--quiet", "--disable-pip-version-check", "--editable", target]
    if subprocess.call([*find_pip(), "install", *options], cwd=ROOT):
        sys.exit("The installation failed, for the reason above. Run this again to retry.")
    stamp.write_bytes(wanted)


def hand_over(*arguments):
    """Become the environment's Python, so that Ctrl-C and the exit status are its own."""
    if os.name != "nt":
        os.execv(PYTHON, [PYTHON, *arguments])
    # Windows has no exec. There the console sends Ctrl-C to the child as well.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call([PYTHON, *arguments]))


def main(arguments):
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"dsge-widgets needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    first = arguments[0] if arguments else "--"
    if first in ("-h", "--help"):
        print(__doc__)
    elif first == "test":
        install("test")
        os.chdir(ROOT)
        hand_over("-m", "pytest", "-n", "2", "--dist", "loadgroup", *arguments[1:])
    else:
        install("")
        implied = ["serve"] if first.startswith("-") and first != "--version" else []
        hand_over("-m", "dsge_widgets", *implied, *arguments)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
