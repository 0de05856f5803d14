"""`dsge-widgets serve` as a process: its address, its places, its limits and its end."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
from support import servers
from support.clients import Client
from support.servers import is_running, wait_until

from dsge_widgets.serving import server
from dsge_widgets.serving.config import BLAS_THREADS, configure_voila

pytestmark = pytest.mark.xdist_group("server")

SETTINGS = "import os, sys; print(os.getenv('OPENBLAS_NUM_THREADS'), 'thread in', sys.prefix)"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    root = tmp_path_factory.mktemp("served")
    folder = root / "cours d'été"
    folder.mkdir()
    servers.write_notebook(folder / "index.ipynb", "# Contents & more")
    servers.write_notebook(folder / "page.ipynb", "# A page", SETTINGS)
    servers.write_notebook(
        folder / "bytes.ipynb", "import ipywidgets; ipywidgets.Image(value=b'x')"
    )
    servers.write_notebook(folder / "raises.ipynb", "raise ValueError('private' + ' detail')")
    servers.write_notebook(folder / "dies.ipynb", "import os; os._exit(1)", "1")
    servers.write_notebook(root / "outside.ipynb", "# private detail")
    for path in (folder / "notes.txt", root / "outside.svg"):
        path.write_text("private detail", encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def running(folder):
    """A server with two places, in an ASCII locale, on a machine whose own kernel is broken."""
    other_kernel = folder.parent / "kernels" / "python3"
    other_kernel.mkdir(parents=True)
    spec = '{"argv": ["no-such-python"], "display_name": "Other", "language": "python"}'
    (other_kernel / "kernel.json").write_text(spec, encoding="utf-8")
    env = {"JUPYTER_PATH": str(folder.parent), "LC_ALL": "C", "PYTHONUTF8": "0"}
    env |= dict.fromkeys(BLAS_THREADS)
    with servers.serve(folder, "--max-visitors", "2", env=env) as process:
        yield process


@pytest.fixture
def served(running):
    yield running
    wait_until(lambda: not running.kernels(), "every kernel to end", 20)


def test_listens_on_loopback_only(served):
    sockets = served.process.net_connections()
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_root_shows_the_contents_without_a_kernel(served):
    status, html = Client(served.url).fetch("?theme=dark")
    assert status == 200
    assert "<title>Contents &amp; more</title>" in html
    assert "theme-dark.css" in html
    assert not served.kernels()


def test_kernel_is_this_python_with_one_blas_thread_and_runs_no_code_of_the_visitor(served, folder):
    visitor = Client(served.url).open("page.ipynb")
    assert f"1 thread in {sys.prefix}" in visitor.html
    assert "os.environ" not in visitor.html
    visitor.send("execute_request", {"code": "open('made', 'w').close()", "silent": False})
    visitor.ask("kernel_info_request", {})
    assert not (folder / "made").exists()
    assert "not allowed" in served.log
    assert visitor.leave() == 204


def test_binary_data_reaches_a_browser_that_speaks_the_older_protocol(served):
    visitor = Client(served.url).open("bytes.ipynb")
    older = visitor.connect(subprotocols=None)
    visitor.widgets()
    assert any(isinstance(older.recv(), bytes) for _ in range(20))
    older.close()
    visitor.leave()


def test_a_thread_count_of_the_host_is_kept(monkeypatch):
    monkeypatch.setattr(os, "environ", {"OMP_NUM_THREADS": "4"})
    configure_voila(server.Config())
    assert {name: os.environ[name] for name in os.environ if name in BLAS_THREADS} == {
        "OMP_NUM_THREADS": "4"
    }


@pytest.mark.parametrize(
    "route",
    [
        "voila/files/notes.txt",
        "voila/files/page.ipynb",
        "voila/files/..%2Foutside.svg",
        "voila/render/notes.txt",
        "voila/render/..%2Foutside.ipynb",
        "voila/render/missing.ipynb",
        "voila/api/contents",
        "voila/tree",
        "api/kernels",
        "api/contents/notes.txt",
    ],
)
def test_gives_out_no_file_and_no_list(served, route):
    status, html = Client(served.url).fetch(route)
    assert status in (403, 404)
    assert "private detail" not in html


def test_a_wrong_address_leads_back_to_the_contents(served):
    assert '<a href="/">Go to the first page' in Client(served.url).fetch("lesson")[1]


def test_settings_in_the_address_never_reach_the_page_as_markup(served):
    visitor = Client(served.url).open("page.ipynb?theme=%22%3E%3Cblink%3E&template=classic")
    assert "<blink>" not in visitor.html
    assert "course.css" in visitor.html
    visitor.leave()


def test_past_the_limit_visitors_wait_until_a_place_is_free(served):
    visitors = [Client(served.url) for _ in range(4)]

    def arrive(visitor):
        try:
            return visitor.open("page.ipynb")
        except RuntimeError:
            return None

    with ThreadPoolExecutor(4) as pool:
        first, second = filter(None, pool.map(arrive, visitors))
    late = Client(served.url)
    status, html = late.fetch("voila/render/page.ipynb")
    assert status == 503
    assert "The server is busy" in html and "2 in all" in html
    assert late.fetch("")[0] == 200
    assert len(served.kernels()) == 2
    first.leave()
    late.open("page.ipynb").leave()
    second.leave()


def test_a_visitor_who_leaves_while_the_page_loads_frees_the_place(served):
    connection = HTTPConnection(urlsplit(served.url).netloc)
    connection.request("GET", "/voila/render/page.ipynb")
    (kernel,) = wait_until(served.kernels, "a kernel")
    connection.close()
    assert wait_until(lambda: not is_running(kernel), "the kernel to end", 30)


def test_a_failing_cell_is_reported_on_the_page_and_explained_in_the_log(served):
    status, html = Client(served.url).fetch("voila/render/raises.ipynb")
    assert "could not be built" in html
    assert "private detail" not in html
    assert "private detail" in served.log
    served.kernels()[0].kill()


def test_a_kernel_that_dies_while_loading_ends_the_page(served):
    _, html = Client(served.url).fetch("voila/render/dies.ipynb")
    assert "course_stopped()" in html or "could not be built" in html


def test_the_kernel_of_a_vanished_page_is_ended_and_that_of_a_quiet_one_is_not(folder):
    impatient = servers.patched("server.ORPHAN_SECONDS, server.ORPHAN_CHECK_SECONDS = 3, 1")
    with servers.serve(folder, command=impatient) as process:
        quiet = Client(process.url).open("page.ipynb")
        staying = process.kernels()
        Client(process.url).open("page.ipynb").vanish()
        wait_until(lambda: process.kernels() == staying, "the orphan to end", 30)
        assert quiet.ask("kernel_info_request", {})


if os.name == "posix":
    # Too few for two kernels, unless the server raises the limit.
    FEW_OPEN_FILES = ("sh", "-c", 'ulimit -Sn 24; exec "$@"', "sh", *servers.COMMAND)

    @pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=lambda stop: stop.name)
    def test_stops_cleanly_with_one_page_open_and_one_loading(folder, stop):
        with servers.serve(folder, command=FEW_OPEN_FILES) as process:
            visitor = Client(process.url).open("page.ipynb")
            loading = HTTPConnection(urlsplit(process.url).netloc)
            loading.request("GET", "/voila/render/page.ipynb")
            wait_until(lambda: len(process.kernels()) == 2, "two kernels")
            kernels = process.kernels()
            process.process.send_signal(stop)
            assert process.process.wait(30) == 0
            assert not any(map(is_running, kernels))
            assert process.log.splitlines()[1:] == ["Press Ctrl-C to stop.", "Stopped."]
            visitor.vanish()
            loading.close()
