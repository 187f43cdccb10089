"""From a table to the kind of dataset that it holds, with its columns in SI."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from labfit.importers.cells import Unreadable, as_text, at, is_number, is_value, is_word, measure
from labfit.importers.clocks import has_two_parts
from labfit.importers.columns import ASSUMED, column_fault, naming, read_column, read_words, spliced, unmerged
from labfit.importers.facts import Context, other_key, resolve
from labfit.importers.headers import BY_USER, SEGMENT_MARK, Column, defining, find_shape, is_met, keys_of
from labfit.importers.labels import scale_of
from labfit.importers.old_vendors import Vendor
from labfit.importers.parts import Part
from labfit.importers.settings import Layer, is_plain_air
from labfit.importers.tables import Table
from labfit.importers.units import parse_value
from labfit.importers.vocabulary import READINGS, RESTATED, STAND_INS, UNITS, WORDED
from labfit.physics.viscometers import RPM
from labfit.records.inputs import Fact, Notice, Shape, Source

_BAD_STATUS = re.compile(r"(?i)(?<![^\s,])\w+[+-](?![^\s,])|invalid|error|overload|(over|under|out of).?range|EEEE")
_REMARK = re.compile(r"(?i)note|comment|remar|bemerk|비고|備考")
_WORKED_OUT = ("flow_index", "consistency", "yield_stress")  # where they differ in each row, they are no facts
_OF_THE_MOMENT = (*STAND_INS, "viscosity", "darcy", "fanning", "line_pressure")  # facts only where a shape has them
PLAIN_AIR = Notice(
    "assumed-unit",
    "The air flow's unit does not say that it is normal, and it was taken as such (0 °C, 101.325 kPa). "
    'If so, write it like "NL/min". If it was metered at the line\'s pressure, convert it first.',
)


class Unknown(Exception):
    """The columns make no kind of dataset. `questions` ask what the others hold."""

    def __init__(self, reason: str, questions: list[Unreadable], near: bool) -> None:
        self.reason, self.questions, self.near = reason, questions, near


def _filled(column: Column) -> int:
    test = is_value if column.key in UNITS or column.key == "oscillation" else lambda cell: cell != ""
    return sum(map(test, column.cells[:: len(column.cells) // 200 + 1])) or int(any(map(test, column.cells)))


def _pick(table: Table) -> dict[str, Column]:
    """One column for each quantity: among those that hold numbers, the best named."""
    counts = [(_filled(column), column) for column in table.columns if column.key]
    most = max((count for count, _ in counts), default=0)
    chosen: dict[str, Column] = {}
    for count, column in sorted(counts, key=lambda pair: (pair[0] < most / 2, pair[1].label.rank)):
        if count or (column.key == "time" and table.sheet.interval):
            chosen.setdefault(RESTATED.get(column.key, (column.key,))[0], column)
    return chosen


def _unnamed(table: Table) -> list[Column]:
    return [c for c in table.columns if c.key in ("", "lookalike") and sum(map(is_value, c.cells[:20])) > 1]


def _unknown(table: Table, chosen: dict[str, Column], shapes: Sequence[Shape]) -> Unknown:
    if "oscillation" in chosen and not {"flow_rate", "velocity"} & set(chosen):
        return Unknown("it is an oscillation test", [], False)
    keys = set(chosen) & defining(shapes)

    def lacking(shape: Shape) -> list[tuple[str, ...]]:
        return [group for group in shape.columns if not is_met(group, keys)]

    telling = keys - {"time", "line_pressure"}
    closest = [shape for shape in shapes if defining([shape]) & telling]
    closest = closest or sorted(shapes, key=lambda shape: shape.kind not in ("flow-curve", "loop")[bool(keys) :])
    closest.sort(
        key=lambda shape: (not telling and shape.kind != ("loop" if keys else "flow-curve"), len(lacking(shape)))
    )
    groups = lacking(closest[0]) if closest else []
    wanted = [key for shape in closest for group in lacking(shape) for choice in group for key in choice.split("+")]
    found = ", ".join(key.replace("_", " ") for key in chosen if key in UNITS)
    reason = f"it has {found}" if telling else "its columns are no readings that labfit knows"
    if telling:
        reason += ", but no " + " and no ".join(" or ".join(g).replace("_", " ").replace("+", " with ") for g in groups)
    if "torque_percent" in chosen:
        reason += " (a torque in percent is no torque)"
    used = {*defining(closest[:1]), *(key for shape in closest[:1] for key in shape.optional)}
    doubtful = _unnamed(table) + [chosen[key] for key in ("line_pressure", "pressure_drop") if key in {*chosen} - used]
    pairs = (choice.split("+") for group in groups for choice in group if "+" in choice and len(doubtful) == 2)
    pair = next((p for p in pairs if all(map(scale_of, (column.label.unit for column in doubtful), p))), None)
    questions = []
    for number, column in enumerate(doubtful[:6]):
        guess = groups[min(number, len(groups) - 1)][0].partition("+")[0] if groups else "time"
        guess = pair[number] if pair else guess
        offered = [key for key in dict.fromkeys([guess, *wanted, "time", "temperature"]) if key not in chosen]
        unit = column.label.unit
        fitting = [naming(key, unit) for key in offered if unit and scale_of(unit, key)]
        choices = (*(fitting or map(naming, offered)), "ignore")
        cause = f'What column "{table.handle(column)}" holds is not known: {reason}. Give it a header with a unit'
        questions.append(column_fault(table, column, cause, choices))
    near = bool(telling - {"viscosity", "mass", "volume"}) and bool(questions) and len(table.rows) > 2
    return Unknown(reason, questions, near)


def _check_width(table: Table) -> None:
    """Commas within numbers, in a file of commas, push cells under the wrong headers."""
    sheet, header = table.sheet, table.sheet.rows[table.top]
    if table.top in table.rows or sheet.flipped or not sheet.separator:
        return
    width = max(index for index, cell in enumerate(header) if cell != "") + 1
    wider = [row for row in table.rows if is_number(at(sheet.rows[row], width))]
    if not wider or table.columns[-1].index < width - 1 or any(c.key and c.index >= width for c in table.columns):
        return
    whole = all(re.fullmatch(r"-?\d*([eE].*)?", as_text(c)) for row in wider for c in sheet.rows[row] if is_number(c))
    grouped = any(re.fullmatch(r"\d{3}(\.\d+)?", as_text(c)) for c in sheet.rows[wider[0]][1:])
    counted = [measure(at(sheet.rows[row], 0))[0] for row in table.rows[:3]] in ([0, 1, 2], [1, 2, 3])
    commas = sheet.separator == "," and (whole or (grouped and len(wider) < len(table.rows)))
    if commas or (counted and table.columns[0].key in UNITS and table.columns[0].key != "time"):
        cure = "Save it with semicolons or with decimal points" if commas else "Give every column a header"
        raise Unreadable(
            f"The row has more cells than the header, so it is not clear which is which. {cure}.",
            f"line {sheet.line(wider[0])}",
        )


def _read_columns(part: Part, chosen: dict[str, Column], layer: Layer) -> None:
    shape, table, decimal = part.shape, part.table, layer.text("decimal")
    stated = {*part.facts, *layer.facts} - {"flow_rate", "velocity", "mass_flow"}
    needed = defining([shape])
    timed = [group for group in shape.columns if "fill_time" in keys_of(group)]
    if timed and "time" in chosen and not is_met(timed[0], {*chosen, *stated}):  # the time to fill a bucket
        column = chosen.pop("time")
        chosen["fill_time"] = replace(column, label=replace(column.label, key="fill_time"))
    faults = {}
    for key, column in chosen.items():
        fact = key in UNITS and key not in READINGS and key not in _OF_THE_MOMENT
        if not (fact or key in needed or key in shape.optional or key == "torque_percent"):
            continue
        if key == "time" and not _filled(column):  # LabVIEW may state the time step alone
            continue
        try:
            values, part.sources[key] = read_column(table, column, decimal)
        except Unreadable as error:
            faults[key] = error
            continue
        if key in _WORKED_OUT and "reynolds" not in needed and len(np.unique(values)) > max(len(values) / 2, 1):
            continue
        measured = key in READINGS or key in needed or key == "line_pressure"
        part.columns[key] = values if measured else unmerged(table, column, values)
    if "time" in chosen and "time" not in part.columns and "time" not in faults and part.columns:
        part.columns["time"] = np.arange(len(part), dtype=np.float64) * np.float64(table.sheet.interval)
    for key, fault in faults.items():
        groups = [group for group in shape.columns if key in keys_of(group)]
        if any(not is_met(group, part.columns) for group in groups) or (key == "time" and shape.kind != "flow-curve"):
            raise fault
        if not groups and key not in ("time", "torque_percent") and key not in part.facts:
            part.faults[key] = fault
    if "time" in needed and not chosen["time"].label.unit and has_two_parts(as_text(chosen["time"].cells[0])):
        cause = f'"{chosen["time"].cells[0]}" could be hours or minutes. Write the header like "Time [mm:ss]"'
        raise column_fault(table, chosen["time"], cause, ("time [mm:ss]", "time [hh:mm]"))


def _warn(part: Part, chosen: dict[str, Column]) -> None:
    for key, unit in ASSUMED.items():
        if key in part.columns and not part.sources[key].unit:
            name = chosen[key].label.name or key
            message = f'"{name}" ({part.table.header_cell(chosen[key])}) has no unit, and was taken to be in {unit}.'
            part.warnings.append(Notice("assumed-unit", f'{message} If so, write "{name} [{unit}]".'))
    if "air_flow" in part.sources and is_plain_air("air_flow", part.sources["air_flow"].unit):
        part.warnings.append(PLAIN_AIR)


def _is_log(part: Part) -> bool:
    """A logger's other channels say nothing of the sample."""
    return "row" not in part.tags or ("time" in part.columns and len(part) > 200 and "sample" not in part.tags)


def _tag(part: Part, chosen: dict[str, Column], vendor: Vendor) -> None:
    table, tags = part.table, part.tags
    if len(part) == len(table.rows):
        tags["row"] = np.arange(len(part))
    for key in (*WORDED, "segment"):
        column = chosen.get(key)
        if column and (column.middle is not None or "row" in tags):
            tags[key] = read_words(table, column)
            part.sources[key] = Source(column.header, "", table.header_cell(column))
    if "segment" in tags and SEGMENT_MARK.fullmatch(tags["segment"][0]):
        tags["segment"] = np.array([re.split("[|-]", mark)[0] for mark in tags["segment"]], dtype=object)
    if "status" in chosen:
        status = read_words(table, chosen["status"], fill=False)
        reasons = {text: f"the instrument flagged it {text}" for text in set(status) if _BAD_STATUS.search(text)}
        if reasons:
            tags["flag"] = np.array([reasons.get(text, "") for text in status], dtype=object)
    if (percent := part.columns.pop("torque_percent", None)) is not None:
        outside = (percent < 10) | (percent > 100)
        tags["flag"] = np.where(outside, "the torque is outside 10 to 100 % of full scale", tags.get("flag", ""))
    moduli = [
        np.nan_to_num(spliced(table, np.array([measure(cell)[0] for cell in column.cells]), column))
        for column in table.columns
        if column.key == "oscillation" and _filled(column)
    ]
    if moduli:
        tags["oscillating"] = np.any(moduli, axis=0)
    for column in table.columns if vendor.facts is None and not _is_log(part) else ():
        key = other_key(column.label) if not column.key and column.header else ""
        if key and any(map(is_value, column.cells)):
            values = np.array([measure(cell, table.sheet.decimal)[0] for cell in column.cells])
            tags[key] = unmerged(table, column, values)
        elif not column.key and is_word(column.cells[0]) and not _REMARK.search(column.header):
            tags.setdefault("name", read_words(table, column))
        if key in tags:
            part.sources[key] = Source(column.header, column.label.unit, table.header_cell(column))


def _dials(part: Part, chosen: dict[str, Column], layer: Layer, vendor: Vendor) -> Iterator[Part]:
    """A mud report: one mud to a row, with the dial at each speed in a column of its own."""
    table = part.table
    dials = [column for column in table.columns if column.label.rpm]
    readings = np.array([read_column(table, column, layer.text("decimal"))[0] for column in dials])
    speeds = np.array([column.label.rpm * RPM for column in dials])
    part.columns["speed"] = np.zeros(len(table.rows))
    _read_columns(part, {key: c for key, c in chosen.items() if key not in READINGS and key != "viscosity"}, layer)
    _tag(part, chosen, vendor)
    source = Source(", ".join(column.header for column in dials), "", table.where())
    for row in range(len(table.rows)):
        read = np.isfinite(readings[:, row])
        mud = part.take(np.full(read.sum(), row)) if read.any() else None
        if mud:
            mud.columns |= {"speed": speeds[read], "dial": readings[read, row]}
            mud.sources = mud.sources | {"speed": replace(source, unit="rpm"), "dial": replace(source, unit="°")}
            mud.context = replace(mud.context, test=-1 - row)
            mud.name = mud.tags.pop("name")[0] if "name" in mud.tags else ""
            mud.tags.pop("segment", None)
            yield mud


def recognise(table: Table, context: Context, vendor: Vendor, layer: Layer, shapes: Sequence[Shape]) -> list[Part]:
    facts, faults = resolve(context, vendor)
    stated: dict[str, Fact] = layer.facts | facts
    chosen = _pick(table)
    wide = sum(column.label.rpm > 0 for column in table.columns) > 1
    shape = find_shape({"speed", "dial"} if wide else set(chosen), shapes, (set(stated) | set(faults)) & set(STAND_INS))
    loop_like = "line_pressure" in chosen and "flow_rate" in chosen and "air_flow" not in {*chosen, *stated}
    if shape is None or (loop_like and shape.kind == "slug-trace" and chosen["line_pressure"].label.rank != BY_USER):
        raise _unknown(table, chosen, shapes)
    _check_width(table)
    part = Part(table, context, shape, table.where(), {}, {}, facts, faults)
    if wide:
        return list(_dials(part, chosen, layer, vendor))
    _read_columns(part, chosen, layer)
    for group in shape.columns:
        if not is_met(group, part.columns):
            choice = next((c for c in group if is_met([c], {*part.columns, *stated})), None)
            if choice is None:
                raise next(faults[key] for key in keys_of(group) if key in faults)
            for key in keys_of([choice]) - set(part.columns):
                part.columns[key] = np.full(len(part), float(stated[key].value))  # type: ignore[arg-type]
    if "tank_level" in part.columns and "rise" in chosen["tank_level"].header.casefold():
        part.facts["base_level"] = Fact(0.0, "m", f'header "{chosen["tank_level"].header}"')
    _warn(part, chosen)
    _tag(part, chosen, vendor)
    part.name = next((c.name for c in reversed(chosen.values()) if c.name and c.key in defining([shape])), "")
    if heat := re.search(r"(-?\d+(?:\.\d+)?) ?(° ?[CF]|℃)", part.name):
        part.facts["temperature"] = Fact(parse_value(heat[0], "K"), "K", f'header "{part.name}"')
    return [part]
