"""Kernels forked from the warm parent: what they share, their queue, and how they end."""

import html
import json
import re
import signal

import pytest
from support import servers
from support.clients import Client
from support.servers import is_running, wait_until
from support.stand_ins import HELD_PAGE

from dsge_widgets.serving.kernels.forking import CAN_FORK

pytestmark = [
    pytest.mark.xdist_group("forked"),
    pytest.mark.skipif(not CAN_FORK, reason="Kernels are forked on Linux only."),
]

SELF_PORTRAIT = """
import json, os, random, signal, subprocess, sys
warm = "dsge_widgets.views" in sys.modules
import ipywidgets, numpy, pandas
import dsge_widgets as dw
print("PORTRAIT", json.dumps({
    "warm": warm,
    "draws": [random.random(), numpy.random.rand()],
    "query": os.environ["QUERY_STRING"],
    "own": {
        "cwd": os.getcwd(),
        "path": sys.path[1:],
        "session": os.getsid(0) == os.getpid(),
        "handlers": [repr(signal.getsignal(number)) for number in (2, 15, 17)],
        "status of a child": subprocess.call(["false"]),
        "marked": ["MARK" in os.environ, hasattr(dw, "mark")],
        "widgets": len(ipywidgets.widgets.widget._instances),
        "matplotlib": "matplotlib" in sys.modules,
        "columns": pandas.get_option("display.max_columns"),
    },
}))
os.environ["MARK"] = dw.mark = "left by a visitor"
ipywidgets.FloatSlider()
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forked")
    servers.write_notebook(folder / "portrait.ipynb", SELF_PORTRAIT)
    servers.write_notebook(folder / "held.ipynb", HELD_PAGE)
    servers.write_notebook(folder / "lost.ipynb", "1", "# Lost ![](attachment:gone.png)")
    return folder


@pytest.fixture(scope="module")
def served(folder):
    """A server that opens one page at a time."""
    with servers.serve(folder, command=servers.ONE_TURN) as server:
        yield server


def portrait(page):
    return json.loads(html.unescape(re.search("PORTRAIT (.*)", page)[1]))


def visit(server, query=""):
    visitor = Client(server.url).open(f"portrait.ipynb?{query}")
    visitor.portrait = portrait(visitor.html)
    return visitor


def keeps_a_setting(visitor):
    slider, _, _ = visitor.first_slider()
    visitor.set(slider, value=7.0)
    return visitor.widgets()[slider]["value"] == 7


def test_a_forked_kernel_is_as_much_its_own_as_an_ordinary_one(served, folder):
    with servers.serve(folder, "--no-fork") as plain:
        ordinary = visit(plain).portrait
        assert not plain.warm_parents() and not ordinary["warm"]
    visitors = [visit(served, query) for query in ("a=1", "b=2")]
    first, second = (visitor.portrait for visitor in visitors)
    assert first["warm"] and second["warm"]
    assert first["own"] == second["own"] == ordinary["own"]
    assert (first["query"], second["query"]) == ("a=1", "b=2")
    assert len({*first["draws"], *second["draws"]}) == 4
    (parent,) = served.warm_parents()
    assert parent.num_threads() == 1 and not parent.net_connections("all")
    for visitor in visitors:
        visitor.leave()
    assert not served.kernels()


def test_arrivals_wait_in_order_see_their_number_and_keep_their_query(served, folder):
    first = Client(served.url).begin("held.ipynb?go")
    first.until("kernelId")
    query, waiting = "reveal=all&a.gamma=1e%2B1&x=%C3%A9+y", []
    for number in (1, 2):
        waiting.append(Client(served.url).begin(f"portrait.ipynb?{query}"))
        waiting[-1].until(f"course_waiting?.({number})")
    impatient, patient = waiting
    impatient.close()
    patient.until("course_waiting?.(1)")
    assert len(served.kernels()) == 1
    (folder / "go").touch()
    assert portrait(patient.until("</html>"))["query"] == query
    for page in (first.until("</html>"), patient.html):
        Client(served.url).join(page).leave()
    assert not served.kernels()


def test_a_crashed_kernel_or_page_leaves_no_open_file_and_harms_no_other(served):
    staying = visit(served)
    assert keeps_a_setting(staying)
    (kept,) = served.kernels()
    before = served.process.num_fds()
    crashing = visit(served)
    (kernel,) = set(served.kernels()) - {kept}
    kernel.kill()
    wait_until(lambda: "has died" in served.log, "the server to notice")
    crashing.vanish()
    assert "course_stopped()" in Client(served.url).fetch("voila/render/lost.ipynb")[1]
    wait_until(lambda: served.process.num_fds() <= before, "the files to be closed", 20)
    assert served.kernels() == [kept] and keeps_a_setting(staying)
    staying.leave()


def test_pages_outlive_the_parent_which_is_replaced_but_not_the_server(served):
    """This ends the server, so it comes last."""
    early = visit(served)
    (orphan,), (parent,) = served.kernels(), served.warm_parents()
    parent.kill()
    late = visit(served)
    assert late.portrait["warm"] and served.warm_parents() != [parent]
    assert keeps_a_setting(early) and keeps_a_setting(late)
    early.leave()
    assert not is_running(orphan)

    family = [*served.kernels(), *served.warm_parents()]
    assert len(family) == 2
    served.process.send_signal(signal.SIGKILL)
    wait_until(lambda: not any(map(is_running, family)), "all to end with the server")
    late.vanish()


def test_a_parent_with_a_thread_does_not_fork(folder, tmp_path):
    start = "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()"
    (tmp_path / "sitecustomize.py").write_text(start, encoding="utf-8")
    with servers.serve(folder, env={"PYTHONPATH": str(tmp_path)}) as server:
        visitor = visit(server)
        assert not visitor.portrait["warm"] and keeps_a_setting(visitor)
        assert "a library has started threads" in server.log
        assert not server.warm_parents()
        visitor.leave()
