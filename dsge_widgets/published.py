"""`python -m dsge_widgets.published` prints the papers' figures beside ours."""

import sys

from .replication.figures import SECTIONS, markdown

if __name__ == "__main__":
    sys.stdout.buffer.write("\n".join(map(markdown, SECTIONS)).encode())
