"""What the course server answers at each address."""

import re
from contextlib import aclosing
from html import escape
from pathlib import Path
from typing import Any, cast
from urllib.parse import quote

from jupyter_server.base.handlers import APIHandler
from jupyter_server.utils import ensure_async
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from tornado import web
from voila.handler import BaseVoilaHandler, VoilaHandler
from voila.static_file_handler import AllowListFileHandler

from .course import PICTURES, Lesson, contents, lessons
from .kernels.arrivals import Arrival
from .kernels.places import Places

# Maths is typeset by Voila's scripts, which need a kernel.
MATHS = re.compile(r"\$|\\begin\{|\\[(\[]")
LAB_PAGE = """
<h1>{title}</h1>
<p>In this lab you write the code, so it opens in JupyterLab and not here.
With dsge-widgets installed on your own computer, run</p>
<pre>dsge-widgets lab</pre>
<p>and open <code>{file}</code> from the list of files. That gives you your own copy of the course,
and your work in it is kept. If your class has a JupyterHub, the lab is there too.</p>
<p><a href="{contents}">← Contents</a></p>
"""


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
    """A notebook of the contents. One of plain prose opens at once and takes no place."""

    abandoned = False

    def initialize(self, **options: Any) -> None:
        super().initialize(**options)
        self.places: Places = self.settings["kernel_manager"]
        self.arrival = Arrival(self.places, self.settings["queue"])

    @property
    def kernel_manager(self) -> Any:
        return self.arrival

    def on_connection_close(self) -> None:
        self.abandoned = True

    @web.authenticated
    async def get(self, path: str) -> None:
        if not path.endswith(".ipynb"):
            self.redirect_to_file(quote(path))
            return
        offered = {page.file: page for page in contents(Path(self.contents_manager.root_dir))}
        if (page := offered.get(path)) is None:
            raise web.HTTPError(404)
        if page.is_lab:
            words = {"title": page.title, "file": page.file, "contents": self.base_url}
            self._write_plain(page, LAB_PAGE.format(**{k: escape(v) for k, v in words.items()}))
        elif page.prose and not page.code and not MATHS.search(page.prose):
            notebook = await ensure_async(self.contents_manager.get(path, type="notebook"))
            self._write_plain(page, "".join(map(_as_html, notebook["content"].cells)))
        else:
            await self._run(path)

    def _write_plain(self, page: Lesson, prose: str) -> None:
        self.write(self.render_template("plain.html", title=page.title, prose=prose))

    async def _run(self, path: str) -> None:
        """Give the page a place, and take it back if nobody will use the kernel."""
        await self.arrival.take_place()
        whole = False
        try:
            whole = await self._stream(path)
        finally:
            self.arrival.end()
            if self.abandoned or not whole:
                await self.places.release(self.arrival.kernel_id)

    async def _stream(self, path: str) -> bool:
        """Send the page as its cells run, and say whether all of it was sent.

        While Voila has nothing else to send, it gives a piece each second.
        """
        waited = False
        async with aclosing(self.get_generator(path)) as pieces:
            async for piece in pieces:
                if self.arrival.failed:
                    self.write("<script>window.course_stopped()</script>")
                    return False
                number = self.arrival.number
                if not self.abandoned:
                    self.places.keep(self.arrival.kernel_id)
                elif number:
                    return False
                self.write(piece)
                if piece.endswith("</script>\n") and (number or waited):
                    self.write(f"<script>window.course_waiting?.({number})</script>\n")
                    waited = bool(number)
                self.flush()
        return True


class Picture(AllowListFileHandler):
    """An image that is in the folder of pictures, or that a page names."""

    def get_absolute_path(self, root: str, path: str) -> str:
        name = Path(path).as_posix()
        texts = (page.prose + page.code for page in lessons(Path(root)))
        if Path(path).parent != Path(PICTURES) and not any(
            name in text or quote(name) in text for text in texts
        ):
            raise web.HTTPError(404)
        return super().get_absolute_path(root, path)


class Leave(APIHandler):
    """Ends the kernel of a page that is being closed."""

    def check_xsrf_cookie(self) -> None:
        """A page in another site's frame has no cookies. Only the page knows its kernel's id."""

    @web.authenticated
    async def post(self, kernel_id: str) -> None:
        await cast(Places, self.kernel_manager).release(kernel_id)
        self.set_status(204)
        self.finish()


class _Prose(IPythonRenderer):
    def _embed_image_or_attachment(self, src: str) -> str:
        """An image whose attachment is lost shows as broken, and does not break the page."""
        lost = src.startswith("attachment:") and src.partition(":")[2] not in self.attachments
        return "" if lost else super()._embed_image_or_attachment(src)


def _as_html(cell: Any) -> str:
    if cell.cell_type != "markdown":
        return ""
    renderer = _Prose(escape=False, attachments=cell.get("attachments", {}))
    return MarkdownWithMath(renderer=renderer).render(cell.source)
