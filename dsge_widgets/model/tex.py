"""TeX for names. What a user wrote is kept only if it can do nothing but draw a symbol."""

import re


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_GREEK = words(
    """alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda
    mu nu xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta
    Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"""
)
_SYMBOLS = _GREEK | words(
    """ell ast star prime cdot times circ dagger infty partial nabla log ln exp max min sum prod
    pm to mid cal rm bf it sf top bullet sim imath jmath hbar aleph quad ldots dots"""
)
_ARGUMENTS = dict.fromkeys(
    words(
        """hat widehat tilde widetilde bar overline underline dot ddot check breve vec acute grave
        sqrt mathrm mathit mathbf mathcal mathbb mathsf mathfrak mathscr boldsymbol text textrm
        textit textbf operatorname"""
    ),
    1,
) | {"frac": 2, "tfrac": 2, "dfrac": 2}
_MISSPELT = {
    "alppha": "alpha",
    "betta": "beta",
    "gama": "gamma",
    "siggma": "sigma",
    "eps": "varepsilon",
}
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_PLAIN = re.compile(r"[A-Za-z0-9+\-*/=(),.;:|'!\[\]]|\\[,;! _%&]")


def _word_tex(word: str) -> str:
    word = _MISSPELT.get(word, word)
    if word in _GREEK:
        return "\\" + word
    if word.endswith("bar") and (len(word) == 4 or word[:-3] in _GREEK):
        return rf"\bar{{{_word_tex(word[:-3])}}}"
    return word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}"


def name_tex(name: str) -> str:
    """`rho_a` as \\rho_{a}, `k2` as k_{2}, and anything that is not a name as upright text."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        text = re.sub(r"[^A-Za-z0-9+\-*/()\[\],.^_ ]", "", name)
        text = text.replace("_", r"\_").replace("^", r"{\wedge}").replace(" ", r"\,")
        return rf"\mathrm{{{text}}}"
    head, *rest = filter(None, name.split("_"))
    stem = head.rstrip("0123456789")
    below = ",".join(_word_tex(word) for word in [head[len(stem) :], *rest] if word)
    return _word_tex(stem) + (f"_{{{below}}}" if below else "")


def dated_tex(tex: str, lead: int) -> str:
    date = f"t{lead:+d}" if lead else "t"
    if match := re.fullmatch(r"([^_^]+)_\{([^{}]*)\}", tex):
        return f"{match[1]}_{{{match[2]},{date}}}"
    return f"{{{tex}}}_{{{date}}}" if "_" in tex else f"{tex}_{{{date}}}"


def _skip_atom(tokens: list[str]) -> None:
    """Take one symbol, group or command off the end of `tokens`, or raise ValueError."""
    token = tokens.pop() if tokens else ""
    if token == "{":
        _skip_formula(tokens)
        if not tokens:
            raise ValueError
        tokens.pop()
    elif token.startswith("\\") and token[1:] in _ARGUMENTS:
        for _ in range(_ARGUMENTS[token[1:]]):
            _skip_atom(tokens)
    elif not (_PLAIN.fullmatch(token) or (token.startswith("\\") and token[1:] in _SYMBOLS)):
        raise ValueError


def _skip_formula(tokens: list[str]) -> None:
    scripts = ""
    while tokens and tokens[-1] != "}":
        scripts = scripts + tokens.pop() if tokens[-1] in "_^" else ""
        if len(set(scripts)) < len(scripts):
            raise ValueError
        _skip_atom(tokens)


def safe_tex(tex: str) -> str:
    """`tex` if it is well formed and uses only known symbols, accents and fonts; else ''."""
    tex = re.sub(r"\\(left|right)(?![A-Za-z])", "", " ".join(tex.split()))
    if len(tex) > 200 or re.search(r"\\text\w*\s*\{[^}]*[\\_^]", tex):
        return ""
    for candidate in [tex[1:-1], tex] if tex.startswith("{") and tex.endswith("}") else [tex]:
        tokens = _TOKEN.findall(candidate)[::-1]
        try:
            _skip_formula(tokens)
        except ValueError:
            continue
        if not tokens and not candidate.endswith("\\"):
            return candidate.strip()
    return ""
