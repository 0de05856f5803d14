"""TeX as inline SVG, so that a page needs no script and no font to show it."""

import re
from functools import lru_cache
from html import escape

import ziamath

_EM = 20
"""The size at which a formula is drawn. The page scales it with the text around it."""

_TAG = re.compile(r"\\tag\*?\{([^{}]*)\}")
_EQUATION = re.compile(r"\\(?:begin|end)\{(?:equation|displaymath)\*?\}|\\nonumber|\\notag")
_ALIGNED = re.compile(r"(\\(?:begin|end))\{(?:aligned|align|split|gather|gathered)\*?\}")
_BOX = re.compile(r'<svg [^>]*viewBox="([^"]*)"[^>]*>')
_GLYPH = re.compile(r'<symbol id="STIX.*?</symbol>')


@lru_cache(maxsize=4096)
def typeset(tex: str, display: bool) -> str:
    """The formula as HTML. TeX that cannot be drawn stays as text, marked `course-tex`."""
    tags = _TAG.findall(tex)
    body = _TAG.sub(r"\\qquad \\text{(\1)}" if tags[1:] else "", tex)
    body = _ALIGNED.sub(r"\1{align*}", _EQUATION.sub("", body))
    try:
        formula = _picture(ziamath.Latex(body, size=_EM, inline=not display).svg(), tex)
    except Exception:  # The converter has no error class of its own.
        formula = f'<code class="course-tex">{escape(tex)}</code>'
    if not display:
        return formula
    number = f"<span>({escape(tags[0])})</span>" if len(tags) == 1 else ""
    return f'<span class="course-equation"><span>{formula}</span>{number}</span>'


def with_glyphs_once(page: str) -> str:
    """Each formula brings the outlines of its own letters. This keeps one of each, at the end."""
    glyphs = "".join(dict.fromkeys(_GLYPH.findall(page)))
    start, end, rest = _GLYPH.sub("", page).rpartition("</body>")
    return f'{start}<svg width="0" height="0" aria-hidden="true">{glyphs}</svg>{end}{rest}'


def _picture(svg: str, tex: str) -> str:
    """Sized in ems and set on the baseline, with the TeX for a screen reader."""
    opening = _BOX.match(svg)
    assert opening is not None
    _, top, width, height = (float(number) / _EM for number in opening[1].split())
    style = f"width:{width:.3f}em;vertical-align:{-top - height:.3f}em"
    return (
        f'<svg class="course-maths" role="img" aria-label="{escape(tex.strip())}" '
        f'viewBox="{opening[1]}" style="{style}">{svg[opening.end() :]}'
    )
