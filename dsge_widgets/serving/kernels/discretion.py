"""An IPython extension that keeps a notebook's code out of all that its kernel publishes.

Code leaks through the echo of a cell, tracebacks and warnings. They are stopped in the kernel
because an `Output` widget would carry them past a filter in the server. The reply to a cell still
has its traceback, and only the server gets that.
"""

from typing import Any

BLANK_ERROR = {"ename": "Error", "evalue": "", "traceback": ["This could not be computed."]}


def load_ipython_extension(shell: Any) -> None:
    session = shell.kernel.session
    send = session.send

    def send_without_code(
        stream: Any, message: Any, content: Any = None, *others: Any, **options: Any
    ) -> Any:
        whole = isinstance(message, dict)
        kind, body = (message["msg_type"], message["content"]) if whole else (message, content)
        if kind == "execute_input" or (kind == "stream" and body["name"] == "stderr"):
            return None
        if kind == "error":
            body.update(BLANK_ERROR)
        return send(stream, message, content, *others, **options)

    session.send = send_without_code
