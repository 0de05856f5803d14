"""The whole figure: what a view shows, in the order in which the page shows it."""

from io import BytesIO
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from ..errors import position
from ..pictures.layout import Layout
from ..pictures.wording import plain
from .charts import draw_legend, draw_plots
from .equations import draw_equations
from .sheet import INK, SOFT, Sheet
from .tables import draw_table, draw_tiles

# With no date and no random names, the same picture gives the same file.
FORMATS: dict[str, dict[str, Any]] = {
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
_SAVING: Any = {"svg.hashsalt": "dsge-widgets", "svg.fonttype": "path", "pdf.fonttype": 42}


def figure(layout: Layout, title: str = "", caption: str = "") -> Figure:
    """A figure 6.5 inches wide. The `caption`, such as the settings, comes after the notes."""
    picture, pin, sheet = layout.picture, layout.pin, Sheet()
    pinned = pin.settings if pin else ""
    sheet.paragraph(title, 10.5, INK, "bold")
    draw_tiles(sheet, picture.tiles)
    draw_legend(sheet, layout.legend, pinned)
    draw_plots(sheet, layout.fitted().plots)
    if pinned and layout.plots and not layout.legend:
        sheet.paragraph(f"Pinned at {pinned}.")
    draw_equations(sheet, picture.equations)
    if picture.table is not None:
        draw_table(sheet, picture.table)
    if pin and pin.picture.table is not None:
        sheet.paragraph(f"Pinned at {pinned}:")
        draw_table(sheet, pin.picture.table, SOFT)
    sheet.paragraph(" ".join(map(plain, picture.notes)))
    sheet.paragraph(caption)
    return sheet.cut()


def image(layout: Layout, kind: str, title: str = "", caption: str = "", dpi: float = 150) -> bytes:
    """The figure as a file of one of the `FORMATS`, which needs no font on the reader's machine."""
    position(kind, FORMATS, "image format")
    file = BytesIO()
    with rc_context(_SAVING):
        figure(layout, title, caption).savefig(file, format=kind, dpi=dpi, metadata=FORMATS[kind])
    return file.getvalue()
