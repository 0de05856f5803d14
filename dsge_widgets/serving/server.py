"""`dsge-widgets serve`: Voila, cut down to what a class needs and safe to leave running."""

import asyncio
import errno
import logging
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado import web
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from traitlets import default
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.tornado.contentshandler import VoilaContentsHandler
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler
from voila.tornado.treehandler import TornadoVoilaTreeHandler

from . import CommandError
from .config import configure_voila
from .course import lessons
from .handlers import FirstPage, Leave, NoPage, Page
from .kernels import OwnPython, Places

USUAL_PORTS = range(8866, 8886)
# A kernel whose page vanished without a word, as when a laptop sleeps, is ended after this long.
ORPHAN_SECONDS = 120
ORPHAN_CHECK_SECONDS = 10
FILES_A_PLACE = 32
STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def serve(folder: Path, *, host: str, port: int | None, places: int, open_browser: bool) -> None:
    """Serve the notebooks of a folder until interrupted, then end every kernel."""
    pages = lessons(folder)
    if not pages:
        raise CommandError(f"{folder} holds no notebook.")
    sockets = _bind(host, port)
    _allow_open_files(FILES_A_PLACE * (places + 2))
    with tempfile.TemporaryDirectory(prefix="dsge-", ignore_cleanup_errors=True) as runtime:
        # As the process's one application, it also gets the log of a cell that fails.
        server = _Server.instance(
            config=_config(places, runtime), root_dir=str(folder), connection_dir=runtime
        )
        server.first_page = pages[0].file
        address = _address(host, sockets[0].getsockname()[1])
        # ZeroMQ needs a selector loop, which is not the default on Windows.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(server.run(sockets, address, open_browser))


class _Server(Voila):
    """Voila without its file browser, and without the configuration files of the machine."""

    first_page: str

    @default("log_format")
    def _log_format(self) -> str:
        return "%(asctime)s %(message)s"

    def init_handlers(self) -> list[tuple[Any, ...]]:
        ours = {
            TornadoVoilaHandler: Page,
            VoilaShutdownKernelHandler: Leave,
            # Voila's subclass misreads arrays sent in Jupyter's older protocol, which a proxy can
            # force on a browser, and then hangs the server for everybody.
            VoilaKernelWebsocketHandler: KernelWebsocketHandler,
        }
        shared = {"voila_configuration": self.voila_configuration}
        return [
            ("/", FirstPage, {"address": f"/voila/render/{quote(self.first_page)}", **shared}),
            *(
                (pattern, ours.get(handler, handler), *options)
                for pattern, handler, *options in super().init_handlers()
                if handler not in (TornadoVoilaTreeHandler, VoilaContentsHandler)
            ),
            (".*", NoPage, shared),
        ]

    async def run(self, sockets: list[socket.socket], address: str, open_browser: bool) -> None:
        stop = threading.Event()
        for name in STOP_SIGNALS:
            number = getattr(signal, name, None)
            # Under nohup a hang-up is ignored, and must stay so.
            if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
                signal.signal(number, lambda *_: stop.set())

        self._quieten()
        self.voila_configuration = VoilaConfiguration(parent=self)
        self.setup_template_dirs()
        settings = self.init_settings()
        listener = HTTPServer(web.Application(self.init_handlers(), **settings))
        listener.add_sockets(sockets)
        print(f"Serving at {address}\nPress Ctrl-C to stop.", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        try:
            # Polled, because on Windows a signal does not wake the event loop.
            while not stop.is_set():
                await asyncio.sleep(0.2)
        finally:
            listener.stop()
            # Pages that are cut off while loading would each log an error.
            logging.disable()
            await self.kernel_manager.close()
        print("Stopped.")

    def _quieten(self) -> None:
        """Keep the terminal for what the host can act on. Trust means nothing without outputs."""
        for name in ("tornado.access", "tornado.general"):
            logging.getLogger(name).setLevel(logging.ERROR)
        self.log.addFilter(lambda record: "is not trusted" not in str(record.msg))


def _config(places: int, runtime: str) -> Config:
    config = Config()
    configure_voila(config)
    config.Application.log_level = logging.WARNING
    config.VoilaConfiguration.allow_template_override = "NO"
    config.VoilaConfiguration.http_keep_alive_timeout = 1
    config.VoilaConfiguration.kernel_spec_manager_class = OwnPython
    config.VoilaConfiguration.multi_kernel_manager_class = Places
    config.NotebookNotary.data_dir = runtime
    config.Places.places = places
    config.Places.cull_idle_timeout = ORPHAN_SECONDS
    config.Places.cull_interval = ORPHAN_CHECK_SECONDS
    # A restarted kernel would have none of its page's widgets: report the death instead.
    config.KernelRestarter.restart_limit = 0
    config.KernelRestarter.time_to_dead = 1.0
    # Kernels that start together can lose a race for a TCP port. Socket files have no such race,
    # but their whole path must fit in about 100 bytes.
    if sys.platform != "win32" and len(runtime.encode()) < 45:
        config.KernelManager.transport = "ipc"
    return config


def _allow_open_files(count: int) -> None:
    """Raise this process's limit, which at 256 on macOS and 1024 on Linux is short of a class."""
    if sys.platform == "win32":
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft != resource.RLIM_INFINITY and soft < count:
        wanted = count if hard == resource.RLIM_INFINITY else min(count, hard)
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def _bind(host: str, port: int | None) -> list[socket.socket]:
    """Listen on the port asked for, or on the first free one of the usual ports."""
    for candidate in USUAL_PORTS if port is None else [port]:
        try:
            return bind_sockets(candidate, host)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                reason = error.strerror or error
                raise CommandError(
                    f"Cannot listen on {host}, port {candidate}: {reason}."
                ) from None
    busy = f"Ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are" if port is None else f"Port {port} is"
    raise CommandError(f"{busy} in use. Choose another with --port, or any free one with --port 0.")


def _address(host: str, port: int) -> str:
    """The address to give to visitors."""
    if host in ("", "0.0.0.0", "::"):
        host = socket.gethostname()
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
