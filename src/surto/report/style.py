"""How every figure looks."""

from typing import Any

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9")
BLUE, VERMILION, GREEN, ORANGE = COLOURS[:4]
WINE = "#882255"  # from Tol's muted set, for a seventh line
INK, GREY, PALE = "#1c2430", "#66707d", "#c5ccd6"
STYLE: dict[Any, Any] = {
    "font.size": 10,
    "svg.hashsalt": "surto",  # the same figure gives the same file
    "svg.fonttype": "none",
    "text.color": INK,
    "text.parse_math": False,  # 'R$' is money, and names are text
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": PALE,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.labelcolor": GREY,
    "axes.xmargin": 0.01,
    "grid.color": "#e8ebef",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.8,
}
