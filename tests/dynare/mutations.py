"""Seeded damage to the text of a model."""

import re

_TOKEN = re.compile(r"\w+|\s+|.", re.S)
_PIECES = [
    *"();,=^*/+-#[]{}$'\"%:.|~\n",
    *["end;", "/*", "*/", "@{", "@#if 1\n", "\n@#endif\n", "...", "(-1)", "(+3)", "(0)", "()"],
    *["0", "-1", "1e308", "1e-320", "1e999", "nan", "é", "\\", "\nif ", "\nfor j = 1:2\n"],
    *["var ", "shocks;", "steady;", "log", "sqrt", "STEADY_STATE", "EXPECTATION(-1)", "diff"],
]


def mutated(text, random):
    """`text` after one to three edits. `random` is a `random.Random`."""
    for _ in range(random.choice([1, 1, 2, 3])):
        parts = text.splitlines(True) if random.random() < 0.25 else _TOKEN.findall(text)
        if not parts:
            break
        i, j = random.randrange(len(parts)), random.randrange(len(parts))
        words = [k for k, part in enumerate(parts) if part.isalnum()] or [i]
        match random.randrange(7):
            case 0:
                del parts[i]
            case 1:
                parts.insert(i, parts[j])
            case 2:
                parts[i], parts[j] = parts[j], parts[i]
            case 3:
                parts.insert(i, random.choice(_PIECES))
            case 4:
                parts[random.choice(words)] = random.choice(_PIECES)
            case _:
                parts[random.choice(words)] = parts[random.choice(words)]
        text = "".join(parts)
    return text
