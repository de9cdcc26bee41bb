"""What all figures share. Only the modules that draw import matplotlib."""

import io
import warnings

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")


def panels(count: int, height: float = 4.2) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(5.6 * count + 0.8, height), layout="constrained")
    row = list(figure.subplots(1, count, squeeze=False)[0])
    for axes in row:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, row


def as_text(label: str) -> str:
    """Keep a user's dollar signs from being read as mathematics."""
    return "".join(c if c.isprintable() else " " for c in label[:120]).replace("$", r"\$")


def render(figure: Figure, kind: str) -> bytes:
    """The figure as png or svg, the same bytes every time."""
    output = io.BytesIO()
    metadata = {"Software": None} if kind == "png" else {"Date": None, "Creator": None}
    with matplotlib.rc_context({"svg.hashsalt": "lipsearch"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(output, format=kind, dpi=110, metadata=metadata)
    return output.getvalue()
