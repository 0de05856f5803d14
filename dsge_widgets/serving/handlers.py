"""What the course server answers at each address."""

from contextlib import aclosing
from typing import Any, cast

from jupyter_server.base.handlers import APIHandler
from jupyter_server.utils import ensure_async
from nbconvert.filters import markdown2html
from tornado import web
from voila.handler import BaseVoilaHandler, VoilaHandler

from .kernels import Places, started_kernel


class FirstPage(BaseVoilaHandler):
    """Sends a visitor from the root to the first page, keeping the settings in the link."""

    def initialize(self, **options: Any) -> None:
        super().initialize(**options)
        self.address = options["address"]

    def get(self) -> None:
        self.redirect(self.address + (f"?{self.request.query}" if self.request.query else ""))


class NoPage(BaseVoilaHandler):
    """Any address that the server does not know."""

    def get(self) -> None:
        raise web.HTTPError(404)


class Page(VoilaHandler):
    """A notebook. One of plain prose, such as the contents, opens at once and takes no place."""

    abandoned = False

    def on_connection_close(self) -> None:
        self.abandoned = True

    @web.authenticated
    async def get(self, path: str) -> None:
        if not path.endswith(".ipynb"):
            self.redirect_to_file(path)
            return
        cells = (await ensure_async(self.contents_manager.get(path, type="notebook")))[
            "content"
        ].cells
        # Maths is typeset by Voila's scripts, which need a kernel.
        if cells and all(cell.cell_type == "markdown" and "$" not in cell.source for cell in cells):
            text = "\n\n".join(cell.source for cell in cells)
            title = text.partition("\n")[0].lstrip("# ")
            self.write(self.render_template("plain.html", title=title, prose=markdown2html(text)))
        else:
            await self._run(path)

    async def _run(self, path: str) -> None:
        """Stream the page as its cells run, and give up the kernel if the visitor has left."""
        started_kernel.set(None)
        async with aclosing(self.get_generator(path)) as pieces:
            async for piece in pieces:
                if started_kernel.get() not in self.kernel_manager:
                    self.write("<script>window.course_stopped()</script>")
                    return
                if not self.abandoned:
                    self.kernel_manager.keep(started_kernel.get())
                self.write(piece)
                self.flush()
        if self.abandoned:
            await self.kernel_manager.release(started_kernel.get())


class Leave(APIHandler):
    """Ends the kernel of a page that is being closed."""

    @web.authenticated
    async def post(self, kernel_id: str) -> None:
        await cast(Places, self.kernel_manager).release(kernel_id)
        self.set_status(204)
        self.finish()
