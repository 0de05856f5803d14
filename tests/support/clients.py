"""A visitor without a browser, which sends a served page's kernel what a browser would."""

import json
import re
import urllib.error
import urllib.request
from http.cookiejar import CookieJar
from uuid import uuid4

import websocket
from jupyter_server.services.kernels.connection.base import (
    deserialize_msg_from_ws_v1,
    serialize_msg_to_ws_v1,
)

SECONDS = 120
PARTS = ("header", "parent_header", "metadata", "content")


class Client:
    """One person's cookies and, after `open`, their page's kernel."""

    def __init__(self, url, seconds=SECONDS):
        self.url, self._seconds = url, seconds
        self.cookies = CookieJar()
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self.cookies)
        )
        self._session = uuid4().hex
        self._socket = None
        self.kernel_id = None

    def fetch(self, route, data=None):
        """The status and the text of the answer."""
        try:
            answer = self._opener.open(self.url + route, data, self._seconds)
        except urllib.error.HTTPError as error:
            answer = error
        with answer:
            return answer.status, answer.read().decode("utf-8", "replace")

    def open(self, notebook):
        """Load a page and connect to its kernel."""
        status, self.html = self.fetch(f"voila/render/{notebook}")
        if status != 200 or "course-error" in self.html or "course_stopped" in self.html:
            raise RuntimeError(f"{notebook} did not open (status {status}).")
        return self.join(self.html)

    def join(self, html):
        """Connect to the kernel of a page, of which the top is enough."""
        self.kernel_id = re.search(r'"kernelId": "([\w-]+)"', html)[1]
        self._socket = self.connect(["v1.kernel.websocket.jupyter.org"])
        return self

    def begin(self, notebook):
        """Ask for a page, and return it as a `Loading`."""
        return Loading(self._opener.open(f"{self.url}voila/render/{notebook}", None, self._seconds))

    def connect(self, subprotocols):
        """A new connection to the page's kernel."""
        return websocket.create_connection(
            f"ws{self.url[4:]}api/kernels/{self.kernel_id}/channels?session_id={uuid4().hex}",
            timeout=self._seconds,
            subprotocols=subprotocols,
            http_no_proxy=["127.0.0.1"],
        )

    def send(self, kind, content, metadata=None):
        """Send a message on the shell channel, and return its id."""
        header = {
            "msg_id": uuid4().hex,
            "msg_type": kind,
            "session": self._session,
            "username": "",
            "version": "5.3",
        }
        parts = [json.dumps(part).encode() for part in (header, {}, metadata or {}, content)]
        self._socket.send_binary(serialize_msg_to_ws_v1(parts, "shell"))
        return header["msg_id"]

    def ask(self, kind, content, metadata=None):
        """Send a message, and return all that the kernel says until it is done with it."""
        sent, heard = self.send(kind, content, metadata), []
        while True:
            message = _decode(self._socket.recv())
            heard.append(message)
            idle = message["content"].get("execution_state") == "idle"
            if idle and message["parent_header"].get("msg_id") == sent:
                return heard

    def widgets(self):
        """The state of every widget of the page, by id, in the order in which they were made."""
        comm = {"comm_id": uuid4().hex}
        opening = {**comm, "target_name": "jupyter.widget.control", "data": {}}
        self.ask("comm_open", opening, {"version": "1.0.0"})
        heard = self.ask("comm_msg", {**comm, "data": {"method": "request_states"}})
        states = next(data["states"] for data in _comm_data(heard) if "states" in data)
        return {key: widget["state"] for key, widget in states.items()}

    def first_slider(self):
        """The id and the two ends of the page's first slider of real numbers."""
        return next(
            (widget, state["min"], state["max"])
            for widget, state in self.widgets().items()
            if state["_model_name"] == "FloatSliderModel"
        )

    def set(self, widget, **state):
        """Change a widget, and return the updates that the kernel makes in answer."""
        data = {"method": "update", "state": state, "buffer_paths": []}
        heard = self.ask("comm_msg", {"comm_id": widget, "data": data})
        return [data for data in _comm_data(heard) if data.get("method") == "update"]

    def vanish(self):
        """Drop the connection without a word, as a laptop does when its lid is closed."""
        self._socket.close()

    def leave(self):
        """Close the page."""
        self.vanish()
        return self.fetch(f"voila/api/shutdown/{self.kernel_id}", b"")[0]


class Loading:
    """A page that is read as it comes."""

    def __init__(self, answer):
        self.html, self._answer = "", answer
        self.close = answer.close

    def until(self, text):
        """The page, up to the next line that has this text."""
        while line := self._answer.readline().decode():
            self.html += line
            if text in line:
                return self.html
        raise AssertionError(f"The page ended without {text}:\n{self.html[-2000:]}")


def _comm_data(messages):
    return [m["content"]["data"] for m in messages if m["header"]["msg_type"] == "comm_msg"]


def _decode(frame):
    _, parts = deserialize_msg_from_ws_v1(frame)
    return {name: json.loads(part) for name, part in zip(PARTS, parts)}
