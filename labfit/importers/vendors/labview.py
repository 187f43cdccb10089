"""LabVIEW's measurement files (.lvm), by National Instruments' specification.

After the file's header come segments. A segment's header gives, in each channel's own column, its unit, its start and
its step. There may be no X column, one for all channels, or one before each. All become one column of seconds.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from labfit.importers.formats.sheet import Cell, Sheet, text_cell
from labfit.importers.formats.stamps import Style, stamp_seconds
from labfit.importers.vendors.vendor import Field, Pair, Vendor, set_aside, take_fields
from labfit.language import read_label
from labfit.records.inputs import FloatArray
from labfit.records.problems import Notice
from labfit.units import find_scale

NAME = "LabVIEW"
X_VALUE = "X_Value"
FIELDS = (Field("Operator", "operator"), Field("Date", "date"))
NOTES = ("Description", "Notes")  # the operator's own, which may hold facts

_RESAMPLED = Notice(
    "clock",
    "The channels were logged at different times. Each was interpolated to the times of the quickest, "
    "and has no reading outside its own span.",
    handled=True,
)


@dataclass
class Segment:
    tags: dict[str, list[Cell]] = field(default_factory=dict)  # the rows of its header
    header: int = -1  # the row of the channels' names
    rows: list[int] = field(default_factory=list)

    def tag(self, name: str, column: int) -> Cell:
        """A channel's value, else the first that the row has."""
        cells = self.tags.get(name, [])
        return next((cell for cell in [*cells[column : column + 1], *cells[1:]] if not cell.is_empty), Cell())

    def started(self) -> float:
        stamp = f"{self.tag('Date', 1).text} {self.tag('Time', 1).text[:18]}".strip()
        return float(stamp_seconds(np.array([stamp.encode() + b" "]), Style())[0])


def _segments(sheet: Sheet) -> list[Segment]:
    """Also takes the headers out of the sheet, but for the names and the operator's notes."""
    segments = [Segment()]
    in_header, in_special_block = True, False
    for index, row in enumerate(sheet.rows):
        tag = sheet.at(index, 0).text
        in_special_block = in_special_block or tag == "***Start_Special***"
        if in_special_block:
            in_special_block = tag != "***End_Special***"
            set_aside(sheet, [index], "it is a special block of LabVIEW's")
            continue
        if tag in ("Channels", "LabVIEW Measurement", X_VALUE) and not in_header:
            segments.append(Segment())
            in_header = True
        if tag == X_VALUE:
            segments[-1].header, in_header = index, False
        elif in_header:
            segments[-1].tags[tag] = list(row)
            _take_header_row(sheet, index, is_first=len(segments) == 1)
        elif any(cell.is_number for cell in row):
            segments[-1].rows.append(index)
    return [segment for segment in segments if segment.rows]


def _take_header_row(sheet: Sheet, row: int, is_first: bool) -> None:
    tag = sheet.at(row, 0).text
    if tag in NOTES and is_first:
        sheet.rows[row][0] = Cell()
        return
    if all(statement.label != tag for statement in sheet.statements):
        take_fields(sheet, [Pair(tag, sheet.at(row, 1).text, row, 1)], FIELDS)
    set_aside(sheet, [row], "it is LabVIEW's header, which gives the units and the times")


def _channel_times(sheet: Sheet, segment: Segment, column: int) -> FloatArray:
    """In seconds. NaN where neither an X column nor the header tells them."""
    names = [cell.text for cell in sheet.rows[segment.header]]
    x_column = max(index for index in range(column) if names[index] == X_VALUE)
    times = sheet.numbers(x_column, segment.rows)
    if np.isnan(times).all():
        start, step = segment.tag("X0", column).number, segment.tag("Delta_X", column).number
        times = np.nan_to_num(start) + step * np.arange(len(times))
    scale = find_scale(segment.tag("X_Unit_Label", column).text or "s", "s")
    if scale is None or segment.tag("X_Dimension", column).text not in ("", "Time"):
        return np.full(len(times), np.nan)
    return times * scale.factor


def _step(times: FloatArray) -> float:
    steps = np.diff(times[np.isfinite(times)])
    return float(np.median(steps)) if len(steps) else math.inf


def _common_times(sheet: Sheet, segment: Segment) -> FloatArray:
    """The quickest channel's times, to which the others are brought."""
    names = sheet.rows[segment.header]
    channels = [column for column, name in enumerate(names) if name.text not in (X_VALUE, "Comment", "")]
    times = {column: _channel_times(sheet, segment, column) for column in channels or [1]}
    common = min(times.values(), key=_step)
    for column, own in times.items():
        values = sheet.numbers(column, segment.rows)
        read = np.isfinite(own) & np.isfinite(values)
        apart = np.abs(own[read] - common[read]) > _step(common) / 2  # a scan's channels are a little apart anyway
        if apart.any():
            sheet.put(column, segment.rows, np.interp(common, own[read], values[read], left=np.nan, right=np.nan))
            sheet.notices += [_RESAMPLED] if _RESAMPLED not in sheet.notices else []
    return common


def _headers(sheet: Sheet, segment: Segment) -> list[Cell]:
    headers = list(sheet.rows[segment.header])
    units = segment.tags.get("Y_Unit_Label", [])
    for column, (name, unit) in enumerate(zip(headers, units, strict=False)):
        if column and not unit.is_empty and not read_label(name.text).unit:
            headers[column] = text_cell(f"{name.text} [{unit.text}]")
    return headers


def _offset(times: FloatArray, end: float, since_first: float, is_stated: bool) -> float:
    """What to add to a segment's times, if they start again: its own start, else enough to follow the last."""
    if not times[0] <= end:
        return 0.0
    if times[0] + since_first > end:
        return since_first
    if is_stated and not since_first > 0:
        return 0.0  # the clock has started again, which is for the user to hear of
    return end + min(_step(times), 1.0 + abs(end)) - times[0]


def _drop_further_times(sheet: Sheet, segment: Segment) -> None:
    """Each channel's own X column has served, once all are at the same times."""
    for column, name in enumerate(sheet.rows[segment.header]):
        if column and name.text == X_VALUE:
            sheet.put(column, segment.rows, np.full(len(sheet.numbers(column, segment.rows)), np.nan))


def prepare(sheet: Sheet) -> None:
    segments = _segments(sheet)
    sheet.instrument = NAME
    last_headers: list[Cell] = []
    end = -math.inf
    for segment in segments:
        times = _common_times(sheet, segment)
        headers = _headers(sheet, segment)
        if np.isfinite(times).any():
            is_stated = sheet.at(segment.rows[0], 0).is_number
            times = times + _offset(times, end, segment.started() - segments[0].started(), is_stated)
            sheet.put(0, segment.rows, times)
            headers[0], end = text_cell("time [s]"), float(np.nanmax(times))
        sheet.rows[segment.header] = headers
        _drop_further_times(sheet, segment)
        if headers == last_headers:
            set_aside(sheet, [segment.header], "it repeats the channels' names")
        last_headers = headers


VENDOR = Vendor(NAME, r"\ALabVIEW Measurement", prepare, is_instrument=False, facts=None)
