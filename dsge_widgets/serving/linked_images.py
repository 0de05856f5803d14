"""Markdown for Voila beside JupyterLab, where a page's images are fetched by the browser."""

from nbconvert.filters.markdown_mistune import IPythonRenderer
from voila.exporter import VoilaMarkdownRenderer


class LinkedImages(VoilaMarkdownRenderer):
    """Voila would inline them, but fails on a Jupyter server's asynchronous contents manager."""

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return IPythonRenderer.image(self, text, url, title)
