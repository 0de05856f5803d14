"""The shipped JupyterHub configuration and binder/, run for real on loopback."""

import re
import secrets
import shutil
import sys
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect
from support import pages, servers
from support.environments import Environment, copy_project, publish, run

from dsge_widgets.serving.links import BINDER, Repository

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="JupyterHub and Binder need Linux."),
]

LESSON = "01_brock_mirman.ipynb"

# The shipped file, but for what needs root: accounts on the machine and switching to them.
HUB_WITHOUT_ROOT = """
load_subconfig({shipped!r})
c.JupyterHub.bind_url = "http://127.0.0.1:{ports[0]}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{ports[1]}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{ports[2]}"
c.ConfigurableHTTPProxy.command = [{proxy!r}]
c.JupyterHub.authenticator_class = "shared-password"
c.SharedPasswordAuthenticator.user_password = {password!r}
c.Authenticator.allowed_users = {{"first", "second"}}
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {homes!r}
"""

# What repo2docker's image holds before it reads binder/.
BINDER_BASE = (
    "jupyterlab==4.4.9",
    "notebook==7.4.7",
    "jupyterhub==5.4.0",
    "jupyter-offlinenotebook==0.3.2",
    "jupyter-resource-usage==1.2.0",
)


def test_two_students_log_in_to_the_hub_and_each_work_on_their_own_copy(tmp_path, new_visitor):
    if not shutil.which("npm"):
        pytest.skip("JupyterHub's proxy needs Node.js and npm.")
    project = copy_project(tmp_path / "project")
    environment = Environment(tmp_path / "hub")
    environment.install(project, "-r", project / "hub" / "requirements.txt")
    run("npm", "install", "--prefix", tmp_path / "proxy", "configurable-http-proxy")
    password = secrets.token_hex(16)
    config = HUB_WITHOUT_ROOT.format(
        shipped=str(project / "hub" / "jupyterhub_config.py"),
        ports=[servers.free_port() for _ in range(3)],
        proxy=str(tmp_path / "proxy/node_modules/.bin/configurable-http-proxy"),
        password=password,
        homes=str(tmp_path / "{username}"),
    )
    (tmp_path / "jupyterhub_config.py").write_text(config, encoding="utf-8")
    ready = r"JupyterHub is now running at (\S+)"
    command = [environment.python, "-m", "jupyterhub"]
    with servers.Server(command, ready, environment.variables, cwd=tmp_path) as hub:
        seen = []
        for student in ("first", "second"):
            page = new_visitor().page
            page.goto(hub.url)
            page.get_by_label("Username").fill(student)
            page.get_by_label("Password").fill(password)
            page.get_by_role("button", name="Sign in").click()
            page.get_by_role("link", name="Brock–Mirman closed forms").wait_for()
            pages.wait_until_drawn(page)
            page.get_by_role("link", name="Brock–Mirman closed forms").click()
            page.wait_for_url(f"**/user/{student}/voila/render/{LESSON}")
            pages.wait_until_drawn(page)
            page.locator(".course-prose mjx-container").first.wait_for()
            seen.append(page.locator(".noUi-handle").first.get_attribute("aria-valuenow"))
            pages.move_slider(page)
            assert (tmp_path / student / "dsge-lessons" / LESSON).is_file()
        assert seen[0] == seen[1]
        servers.wait_until(lambda: len(hub.kernels()) == 2, "the contents' kernels to end")
        assert page.goto(page.url.replace("/user/second/", "/user/first/")).status in (403, 404)


def test_binder_builds_and_its_links_open_a_lesson_under_a_prefix(tmp_path, new_visitor):
    project = copy_project(tmp_path / "home")
    tool = Environment(tmp_path / "repo2docker")
    tool.install("jupyter-repo2docker")
    recipe = tool.run("repo2docker", "--no-build", "--user-name=jovyan", "--user-id=1000", project)
    assert re.findall(r"^RUN (\S+(?:pip install .*|postBuild))$", recipe, re.MULTILINE) == [
        '${KERNEL_PYTHON_PREFIX}/bin/pip install --no-cache-dir -r "binder/requirements.txt"',
        "./binder/postBuild",
    ]
    image = Environment(tmp_path / "image", pip=True)
    image.install(*BINDER_BASE)
    image.run("pip", "install", "-r", "binder/requirements.txt", cwd=project)
    image.run("bash", "binder/postBuild", cwd=project)
    image.run("pip", "check")

    repository = Repository(publish(copy_project(tmp_path / "course")))

    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={servers.free_port()}"]
    command = [image.scripts / "jupyter-lab", *options, "--ServerApp.base_url=/user/ada-course-1/"]
    env = image.variables | servers.private_jupyter(tmp_path)
    with servers.Server(command, r"(http://127\S+token=\w+)", env, cwd=project) as server:
        prefix, token = server.url.split("lab?")

        def follow(route):
            """Where Binder sends a browser that followed the link to this route."""
            (path,) = parse_qs(urlsplit(repository.on_binder(BINDER, route)).query)["urlpath"]
            return f"{prefix}{path}{'&' if '?' in path else '?'}{token}"

        visitor = new_visitor()
        page = visitor.open(follow(f"voila/render/lessons/{LESSON}"))
        page.locator(".course-prose mjx-container").first.wait_for()
        pages.move_slider(page)
        page.get_by_role("link", name="← Contents").click()
        expect(page).to_have_title("Risk in DSGE models", timeout=pages.PATIENCE)
        pages.wait_until_drawn(page)
        page.goto("about:blank")
        servers.wait_until(lambda: not server.kernels(), "the closed pages' kernels to end")

        page.goto(follow(repository.pull(f"lessons/{LESSON}")))
        page.wait_for_url(f"**/tree/course/lessons/{LESSON}")
        pages.move_slider(pages.run_in_jupyterlab(page))
        visitor.leave()
