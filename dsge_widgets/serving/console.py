"""Printing to a terminal or file whose encoding may lack Greek letters and other symbols."""

import codecs
import io
import sys
import unicodedata

HANDLER = "dsge_widgets_spell_out"
SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹", (f"^{digit}" for digit in range(10))))
SYMBOLS = {
    **SUPERSCRIPTS,
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("·×", "*"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”", '"'),
    "₋": "-",
    "≤": "<=",
    "≥": ">=",
    "λ": "lambda",  # Unicode's name for it is LAMDA
    "Λ": "Lambda",
}


def never_fail_to_print() -> None:
    """Make the standard streams spell out what they cannot encode: σ² becomes sigma^2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=HANDLER)


def as_printed(text: str) -> str:
    """The text as standard output will show it, for lining up columns."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, HANDLER).decode(encoding)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    if character in SYMBOLS:
        return SYMBOLS[character]
    name = unicodedata.name(character, "").split()
    if len(name) == 4 and name[0] == "GREEK" and name[2] == "LETTER":
        return name[3].title() if name[1] == "CAPITAL" else name[3].lower()
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    return (unaccented or character.encode("ascii", "backslashreplace")).decode("ascii")


codecs.register_error(HANDLER, _spell_out)
