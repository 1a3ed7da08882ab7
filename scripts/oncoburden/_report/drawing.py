"""The look that all figures share. Margins are set by rule, as automatic layout is slow."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

INK, GREY, RULE = "#1c2530", "#5b6570", "#e3e6ea"
SEX_COLOURS = {"both": INK, "male": "#0072b2", "female": "#d55e00"}
# Okabe and Ito's palette, Paul Tol's muted one, and ColorBrewer's YlGnBu: all are made for
# colour-blind readers.
LINES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")
FILLS = (
    *("#332288", "#88ccee", "#44aa99", "#117733", "#999933"),
    *("#ddcc77", "#cc6677", "#882255", "#aa4499", "#dddddd"),
)
RISING = ("#ffffcc", "#a1dab4", "#41b6c4", "#2c7fb8", "#253494")
MARKERS = "os^Dv<>P"

WIDTH = 9.0
_DPI = 200
_INCHES_A_LETTER = 0.066
_LINE = 0.19
_FOOT = 0.2

matplotlib.rcParams.update(
    {
        "font.size": 8,
        "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
        # A place's name may hold dollar signs, and must not be read as a formula.
        "text.parse_math": False,
        "text.color": INK,
        "axes.edgecolor": GREY,
        "axes.linewidth": 0.6,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 9,
        "axes.titleweight": "bold",
        "axes.titlelocation": "left",
        "axes.titley": 1.0,
        "axes.axisbelow": True,
        "grid.color": RULE,
        "grid.linewidth": 0.6,
        "hatch.linewidth": 0.35,
        "legend.frameon": False,
        "lines.linewidth": 1.4,
        "svg.fonttype": "none",
        "svg.hashsalt": "oncoburden",
        "xtick.color": GREY,
        "ytick.color": GREY,
        "xtick.labelcolor": INK,
        "ytick.labelcolor": INK,
    }
)


class Sheet:
    """A grid of panels above a key. Lengths are in inches."""

    def __init__(
        self,
        rows: int,
        columns: int,
        height: float,
        key: Sequence[Artist] = (),
        left: float = 0.8,
        gap: float = 0.85,
        below: float = 0.55,
        above: float = 0.35,
    ) -> None:
        longest = max((len(str(entry.get_label())) for entry in key), default=0)
        across = max(1, min(len(key), int(WIDTH / (longest * _INCHES_A_LETTER + 0.6))))
        foot = _FOOT + -(-len(key) // across) * _LINE + 0.08 * bool(key)
        step = above + height + below
        total = rows * step + foot
        self.figure = Figure((WIDTH, total))
        self.pixels = int(WIDTH * 100), int(total * 100)
        width = (WIDTH - left - 0.2 - gap * (columns - 1)) / columns
        self.panels: list[Axes] = [
            self.figure.add_axes(
                (
                    (left + column * (width + gap)) / WIDTH,
                    (total - (row + 1) * step + below) / total,
                    width / WIDTH,
                    height / total,
                )
            )
            for row in range(rows)
            for column in range(columns)
        ]
        self.credit = ""
        if key:
            labels = [str(entry.get_label()) for entry in key]
            at = (0.5, _FOOT / total)
            self.figure.legend(key, labels, loc="lower center", ncols=across, bbox_to_anchor=at)

    def save(self, stem: Path, title: str, subject: str, simulated: bool) -> None:
        level = 0.06 / self.figure.get_figheight()
        foot = ". ".join(filter(None, [subject, self.credit]))
        self.figure.text(0.01, level, foot, size=6.5, color=GREY)
        if simulated:
            self.figure.text(0.99, level, "SIMULATED DATA", ha="right", weight="bold", c="#a33c00")
        self.figure.savefig(stem.with_suffix(".svg"), metadata={"Title": title, "Date": None})
        options = {"compress_level": 3}
        self.figure.savefig(stem.with_suffix(".png"), dpi=_DPI, pil_kwargs=options)


def tick_label(value: float, _position: int | None = None) -> str:
    text = f"{value:,.0f}" if abs(value) >= 1000 else np.format_float_positional(value, 8, trim="-")
    return text.replace("-", "−")


def value_axis(axis: Axis, label: str) -> None:
    axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(tick_label))
    axis.set_label_text(label)
    axis.grid(True)


def count_axis(axis: Axis, label: str, largest: float) -> None:
    """In thousands or millions where that keeps the ticks short."""
    size, word = (1e6, "millions") if largest >= 2e6 else (1e3, "thousands")
    value_axis(axis, f"{label} ({word})" if largest >= 2e4 else label)
    if largest >= 2e4:
        axis.set_major_formatter(FuncFormatter(lambda value, _: tick_label(value / size)))


def year_axis(panel: Axes) -> None:
    panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    panel.xaxis.set_major_formatter(FuncFormatter(lambda year, _: f"{year:.0f}"))
    panel.set_xlabel("Year")
    panel.margins(x=0.01)


def age_axis(panel: Axes, ages: Sequence[str]) -> None:
    every = -(-len(ages) // 5)
    panel.set_xticks(range(0, len(ages), every), [age.replace("-", "–") for age in ages[::every]])
    panel.set_xlabel("Age (years)")


def name_axis(panel: Axes, names: Sequence[str], shown: bool = True) -> None:
    """One row for each name, from the top. Texts are much quicker to draw than ticks."""
    panel.set_ylim(len(names) - 0.4, -0.6)
    panel.set_yticks([])
    at = panel.get_yaxis_text1_transform(4)[0]
    for row, name in enumerate(names if shown else ()):
        panel.text(0, row, _shortened(name), ha="right", va="center", transform=at)


def room_for(names: Sequence[str]) -> float:
    return 0.3 + _INCHES_A_LETTER * max(len(_shortened(name)) for name in names)


def heading(panel: Axes, text: str) -> None:
    letters = int(panel.get_position().width * WIDTH / 0.08)
    panel.set_title(textwrap.fill(text, max(letters, 14), max_lines=3, placeholder="…"))


def line_key(label: str, colour: str, marker: str = "", line: str = "-") -> Line2D:
    key = Line2D([], [], color=colour, label=label, marker=marker, markersize=4)
    key.set(linestyle=line)
    return key


def fill_key(label: str, colour: str, hatch: str | None = None) -> Patch:
    return Patch(facecolor=colour, label=label, edgecolor=GREY, linewidth=0.4, hatch=hatch)


def hatching_on(colours: Sequence[str]) -> list[str]:
    return ["white" if colour in RISING[3:] else GREY for colour in colours]


def ordered_colours(number: int) -> list[str]:
    shades = matplotlib.colormaps["viridis"](np.linspace(0, 0.88, number))
    return [matplotlib.colors.to_hex(tuple(shade)) for shade in shades]


def _shortened(name: str, most: int = 42) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"
