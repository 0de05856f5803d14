"""What `serve` gives out of an instructor's folder, and what it keeps back."""

import json
import urllib.request

import nbformat
import pytest
from support import servers
from support.clients import Client

pytestmark = pytest.mark.xdist_group("served")

CONTENTS = """# Contents
![](pictures/a.svg) <img src="figures/named.svg">
[1](leaky.ipynb) [2](lab_1.ipynb) [3](pasted.ipynb) [4](maths.ipynb)
[5](old/draft.ipynb) [6](marked.ipynb) [7](tagged.ipynb)
"""
# Every way in which a line of code, marked SECRET, is echoed by a kernel.
LEAKY = """
import os, time, warnings, ipywidgets
while not os.path.exists("go"): time.sleep(0.05)
def fail(*_): warnings.warn("careful"); 1 / 0  # SECRET
slider, output = ipywidgets.FloatSlider(), ipywidgets.Output()
slider.observe(fail, "value")
display(slider, output)
with output:
    print("shown")
    fail()
"""
DOT = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5E"
    "rkJggg=="
)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("instructor")
    for name in ("pictures/a.svg", "figures/named.svg", "figures/answer.svg", "answer.svg"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("<svg/>", encoding="utf-8")
    (folder / "old").mkdir()
    for name, cells in {
        "index": [CONTENTS],
        "leaky": [LEAKY, "fail()  # SECRET"],
        "lab_1": ["# Write <it> yourself", "open('ran', 'w')  # SECRET"],
        "maths": ["# Maths\n\\begin{equation}x\\end{equation}"],
        "unlisted": ["# SECRET"],
        "old/draft": ["# SECRET"],
        "marked": ["# SECRET", "x = 1\n### BEGIN SOLUTION"],
    }.items():
        servers.write_notebook(folder / f"{name}.ipynb", *cells)
    v4, pasted = nbformat.v4, "# Pasted\n![dot](attachment:a.png) ![](attachment:gone.png)"
    for name, cell in {
        "tagged": v4.new_markdown_cell("SECRET", metadata={"nbgrader": {"solution": True}}),
        "pasted": v4.new_markdown_cell(pasted, attachments={"a.png": {"image/png": DOT}}),
    }.items():
        nbformat.write(v4.new_notebook(cells=[cell]), folder / f"{name}.ipynb")
    # A visitor who joins a busy kernel is let in only when the server stops waiting for it.
    impatient = servers.patched(
        "from jupyter_server.services.kernels.kernelmanager import MappingKernelManager",
        "MappingKernelManager.kernel_info_timeout = 3.0",
    )
    with servers.serve(folder, command=impatient) as server:
        server.folder = folder
        yield server


def fetch(served, path):
    return Client(served.url).fetch(f"voila/render/{path}")


@pytest.mark.parametrize(
    "path",
    [
        *("unlisted.ipynb", "old/draft.ipynb", "old%2Fdraft.ipynb", "marked.ipynb", "tagged.ipynb"),
        *("answer.svg", "figures/answer.svg", "pictures/..%2Fanswer.svg"),
    ],
)
def test_only_what_the_contents_list_is_served(served, path):
    status, text = fetch(served, path)
    assert status == 404 and "SECRET" not in text


def test_the_host_is_told_what_is_left_out(served):
    assert "Not serving unlisted.ipynb: index.ipynb has no link to it." in served.log
    assert "Not serving tagged.ipynb: it is for nbgrader." in served.log


def test_pictures_are_shown_whether_linked_or_pasted(served):
    assert fetch(served, "pictures/a.svg") == fetch(served, "figures/named.svg") == (200, "<svg/>")
    status, text = fetch(served, "pasted.ipynb")
    assert status == 200 and f"data:image/png;base64,{DOT}" in text and "kernelId" not in text


def test_prose_with_an_equation_gets_the_scripts_that_typeset_it(served):
    assert Client(served.url).open("maths.ipynb").leave() == 204


def test_a_lab_says_how_to_open_it_and_runs_nothing(served):
    status, text = fetch(served, "lab_1.ipynb")
    assert status == 200 and "<h1>Write &lt;it&gt; yourself</h1>" in text
    assert "dsge-widgets lab" in text and "SECRET" not in text
    assert "kernelId" not in text and not (served.folder / "ran").exists()


def test_no_code_reaches_a_visitor_who_listens_from_the_start(served):
    visitor = Client(served.url)
    page = visitor.begin("leaky.ipynb")
    visitor.join(page.until("kernelId"))
    (served.folder / "go").touch()
    assert "could not be built" in page.until("</html>")
    heard = visitor.ask("kernel_info_request", {})
    assert "error" in {message["header"]["msg_type"] for message in heard}
    update = {"method": "update", "state": {"value": 1}}
    heard += visitor.ask("comm_msg", {"comm_id": visitor.first_slider()[0], "data": update})
    states = json.dumps(visitor.widgets())
    assert "shown" in states
    assert "SECRET" not in page.html + json.dumps(heard) + states
    assert "ZeroDivisionError" in served.log
    visitor.leave()


def test_no_other_site_may_frame_a_page_by_default(served):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(served.url) as answer:
        assert answer.headers["Content-Security-Policy"] == "frame-ancestors 'self'"
