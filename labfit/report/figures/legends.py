"""The legend stands under the axes, where it hides no point, in as many columns as have room."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from labfit.report.figures import lettering
from labfit.report.figures.marks import Keys

MOST_ROWS = 5
MOST_COLUMNS = 6
# In ems:
HANDLE, HANDLE_GAP, COLUMN_GAP = 1.8, 0.5, 1.0
ROW = 1.4


@dataclass(frozen=True)
class Legend:
    keys: Keys
    columns: int
    label_room: float  # points

    @property
    def rows(self) -> int:
        return math.ceil(len(self.keys) / self.columns)


def arrange(keys: Keys, font: float, room: float) -> Legend:
    """Where even two columns are too wide, the labels are shortened before more of them are dropped."""
    keys = labelled(keys)
    narrowest = 1
    if len(keys) > MOST_ROWS:
        narrowest = 2
    beside = font * (HANDLE + HANDLE_GAP + COLUMN_GAP)
    for columns in range(min(len(keys), MOST_COLUMNS), narrowest - 1, -1):
        shown = at_most(keys, columns * MOST_ROWS)
        widths = np.array([lettering.width(label, font) for label in shown])
        widest = [column.max() for column in np.array_split(widths, columns)]  # as matplotlib fills them
        if sum(widest) + columns * beside <= room:
            return Legend(shown, columns, room)
    return Legend(at_most(keys, narrowest * MOST_ROWS), narrowest, room / narrowest - beside)


def labelled(keys: Keys) -> Keys:
    return {label: key for label, key in keys.items() if label}


def at_most(keys: Keys, places: int) -> Keys:
    if len(keys) <= places:
        return keys
    kept = dict(list(keys.items())[: places - 1])
    return kept | {f"and {len(keys) - len(kept)} more": Line2D([], [], linestyle="")}


def draw_legend(figure: Figure, legend: Legend, corner: tuple[float, float], font: float) -> None:
    """`corner` is its upper left one, in fractions of the figure."""
    if not legend.keys:
        return
    handles: list[Any] = list(legend.keys.values())  # matplotlib's types omit the tuples that it takes.
    drawn = figure.legend(
        handles,
        ["label"] * len(legend.keys),  # matplotlib would read the user's own as markup.
        loc="upper left",
        bbox_to_anchor=corner,
        ncols=legend.columns,
        fontsize=font,
        frameon=False,
        borderpad=0,
        borderaxespad=0,
        labelspacing=0.3,
        handlelength=HANDLE,
        handletextpad=HANDLE_GAP,
        columnspacing=COLUMN_GAP,
    )
    for text, label in zip(drawn.get_texts(), legend.keys, strict=True):
        lettering.write(text, label.replace("\n", " "), font, legend.label_room)
