"""Markdown as HTML, with its maths typeset, its images embedded and its links led to pages."""

import re
from collections.abc import Container, Mapping
from html import unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from .maths import typeset

_IN_HTML = re.compile(r"<(pre|code|script)\b.*?</\1>|\$\$(.+?)\$\$|\$([^$<>]+)\$", re.DOTALL)
_IMAGE = re.compile(r"<img\b[^>]*>")
_LINK = re.compile(r'(?<=href=")(?:\./)?([^"?#/]+)\.ipynb(?:\?[^"#]*)?(?=["#])')


class _Renderer(IPythonRenderer):
    def block_math(self, body: str) -> str:
        return typeset(body, True)

    def inline_math(self, body: str) -> str:
        return typeset(body, False)

    def latex_environment(self, name: str, body: str) -> str:
        return typeset(rf"\begin{{{name}}}{body}\end{{{name}}}", True)

    def block_html(self, html: str) -> str:
        """Markdown leaves raw HTML alone, but a folded derivation has maths in its summary."""

        def formula(found: re.Match[str]) -> str:
            tex = found[2] or found[3]
            return typeset(unescape(tex), bool(found[2])) if tex else found[0]

        return _IN_HTML.sub(formula, self.inline_html(html))

    def inline_html(self, html: str) -> str:
        """One image at a time: given more, nbconvert closes the tags that a later block closes."""
        return _IMAGE.sub(lambda image: IPythonRenderer.inline_html(self, image[0]), html)


def prose(
    text: str, folder: Path, pages: Container[str], attachments: Mapping[str, Any] | None = None
) -> str:
    """`pages` are the notebooks that have a page in the site."""
    renderer = _Renderer(
        escape=False, embed_images=True, path=str(folder), attachments=dict(attachments or {})
    )
    html = MarkdownWithMath(renderer=renderer).render(text)
    return _LINK.sub(lambda m: f"{m[1]}.html" if f"{unquote(m[1])}.ipynb" in pages else m[0], html)
