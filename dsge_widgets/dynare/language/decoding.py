"""From bytes in any common encoding to text with plain spaces and line ends."""

import codecs
import re
from pathlib import Path

from ...errors import LimitError, ModelError, Place
from .. import bounds
from .source import File

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MOST_BYTES = 4 * bounds.FILE_SIZE + 4
_LINE_END = re.compile("\r\r\n|\r\n?|[\u2028\u2029]")
_ODD_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u3000\f\v]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\x1a]|\x1b\\[[0-9;]*m")
_SURROGATE = re.compile("[\ud800-\udfff]")
_FOREIGN_LABEL = re.compile("(=\\s*'[^'\\n]*?|dsge-widgets:.{0,300}?)[\udc80-\udcff]{2}")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")


def _legacy(data: bytes) -> str:
    """Code page 1252, which is Latin-1 but for punctuation where that has control codes."""
    return data.decode("cp1252", errors="replace")


def _decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether its labels look like those of some other code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace"), False
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace"), False
    # Files edited on several machines mix UTF-8 with single bytes of the older encoding.
    text = data.decode("utf-8", errors="surrogateescape")
    legible = _ESCAPED_BYTE.sub(lambda byte: _legacy(bytes([ord(byte[0]) - 0xDC00])), text)
    return legible, bool(_FOREIGN_LABEL.search(text))


def decoded(content: str | bytes, name: str, path: Path | None = None) -> File:
    garbled = False
    if not isinstance(content, str):
        content, garbled = _decode(bytes(content[: _MOST_BYTES + 4]))
    if len(content) > bounds.FILE_SIZE:
        raise LimitError(f"{name} is longer than the limit of {bounds.FILE_SIZE:,} characters.")
    text = content.rstrip("\0")
    if "\0" in text:
        raise ModelError(f"{name} is not a text file: it has NUL bytes. Save it as plain text.")
    text = _INVISIBLE.sub("", _ODD_SPACE.sub(" ", _LINE_END.sub("\n", text)))
    return File(name, _SURROGATE.sub("\ufffd", text), path, garbled)


def read_bytes(path: Path, most: int, place: Place | None = None) -> bytes:
    """The first `most` bytes. `place` is the line that asks for the file."""
    try:
        if path.exists() and not path.is_file():
            raise ModelError(f"{path} is not a file.", place)
        with path.open("rb") as handle:
            return handle.read(most)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise ModelError(f"{path} cannot be read: {reason}.", place) from None


def opened(path: Path, place: Place | None = None) -> File:
    return decoded(read_bytes(path, _MOST_BYTES + 4, place), path.name, path)
