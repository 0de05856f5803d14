"""`dsge-widgets serve`: Voila, cut down to what a class needs and safe to leave running."""

import asyncio
import logging
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado import web
from tornado.httpserver import HTTPServer
from traitlets import default
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.static_file_handler import AllowListFileHandler
from voila.tornado.contentshandler import VoilaContentsHandler
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler
from voila.tornado.treehandler import TornadoVoilaTreeHandler

from . import CommandError, network
from .config import configure_voila
from .course import CONTENTS, Lesson, contents, notebooks
from .handlers import FirstPage, Leave, NoPage, Page, Picture
from .kernels.arrivals import Queue
from .kernels.forking import CAN_FORK, WarmParent
from .kernels.places import OwnPython, Places

# A kernel whose page vanished without a word, as when a laptop sleeps, is ended after this long.
ORPHAN_SECONDS = 120
ORPHAN_CHECK_SECONDS = 10
STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def serve(
    folder: Path,
    *,
    host: str,
    port: int | None,
    places: int,
    open_browser: bool,
    fork: bool = True,
    frame_origins: Sequence[str] = (),
) -> None:
    """Serve the contents of a folder until interrupted, then end every kernel."""
    pages = _offered(folder)
    sockets = network.bind(host, port)
    places = network.make_room(places)
    with tempfile.TemporaryDirectory(prefix="dsge-", ignore_cleanup_errors=True) as runtime:
        # As the process's one application, it also gets the log of a cell that fails.
        server = _Server.instance(
            config=_config(places, runtime), root_dir=str(folder), connection_dir=runtime
        )
        server.first_page = pages[0].file
        server.frame_origins = frame_origins
        server.warm_parent = WarmParent(folder, server.log) if fork and CAN_FORK else None
        addresses = network.addresses(host, sockets[0].getsockname()[1])
        # ZeroMQ needs a selector loop, which is not the default on Windows.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(server.run(sockets, addresses, open_browser))


def _offered(folder: Path) -> list[Lesson]:
    """The contents of the folder. The host is told what else is there, and why it is left out."""
    pages = contents(folder)
    for notebook in notebooks(folder):
        if notebook not in pages:
            why = "it is for nbgrader" if notebook.graded else f"{CONTENTS} has no link to it"
            print(f"Not serving {notebook.file}: {why}.", file=sys.stderr)
    if not pages:
        raise CommandError(f"{folder} holds no notebook to serve.")
    return pages


class _Server(Voila):
    """Voila without its file browser, and without the configuration files of the machine."""

    first_page: str
    frame_origins: Sequence[str]
    warm_parent: WarmParent | None

    @default("log_format")
    def _log_format(self) -> str:
        return "%(asctime)s %(message)s"

    def init_handlers(self) -> list[tuple[Any, ...]]:
        ours = {
            TornadoVoilaHandler: Page,
            VoilaShutdownKernelHandler: Leave,
            AllowListFileHandler: Picture,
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

    async def run(
        self, sockets: list[socket.socket], addresses: list[str], open_browser: bool
    ) -> None:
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
        settings["queue"] = Queue()
        policy = network.framing_policy(self.frame_origins)
        settings["headers"] = {"Content-Security-Policy": policy}
        self.kernel_manager.warm_parent = self.warm_parent
        listener = HTTPServer(web.Application(self.init_handlers(), **settings))
        listener.add_sockets(sockets)
        print("Serving at", "\n     or at ".join(addresses))
        print("Press Ctrl-C to stop.", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=addresses[:1], daemon=True).start()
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
