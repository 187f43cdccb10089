"""One file's contents: its sheets, their tables, and the parts that become datasets."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from labfit.importers import bulk, groups, segments
from labfit.importers.cells import Sheet, Unreadable, as_text, decimal_mark, is_word
from labfit.importers.facts import Context, Entry, assign, general_entries, read_entries, resolve, row_entries
from labfit.importers.headers import Grid, find_shape
from labfit.importers.labels import read_label
from labfit.importers.old_vendors import Vendor, find_vendor
from labfit.importers.parts import Part
from labfit.importers.recognise import Unknown, recognise
from labfit.importers.settings import Layer
from labfit.importers.tables import Table, find_tables
from labfit.importers.text import decode, find_encoding, resplit, split_text
from labfit.importers.vocabulary import EXAMPLE_MARK
from labfit.importers.workbooks import OLE, ZIP, read_workbook
from labfit.records.inputs import Shape

MAX_BYTES = 2**30
_NO_TABLE = 'No table of readings was found. It needs a header, like "Shear rate [1/s]", over its numbers.'
Found = list[tuple[Sheet, list[Table], Grid]]


@dataclass
class Contents:
    vendor: Vendor
    parts: list[Part] = field(default_factory=list)
    faults: list[Unreadable] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)  # where, and why


def digest(path: Path) -> str:
    """The file's SHA-256, once it is known to be a file of a size that can be read."""
    if path.exists() and not path.is_file() and not path.is_dir():
        raise Unreadable("This is a device or a pipe, not a file.")
    if path.stat().st_size > MAX_BYTES:
        raise Unreadable("The file is larger than 1 GB, which is the limit. Split it, or log at a lower rate.")
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _sheets(data: bytes, path: Path, layer: Layer) -> list[Sheet]:
    if data.startswith((ZIP, OLE)):
        return read_workbook(data)
    text = decode(data, layer.text("encoding") or find_encoding(data))
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise Unreadable(f"This is a web page or XML under the name {path.suffix}. Open it and save it as xlsx or CSV.")
    return [split_text(text)]


def _find(sheets: list[Sheet], layer: Layer, shapes: Sequence[Shape]) -> tuple[Vendor, Found]:
    sheets = [resplit(sheet) for sheet in sheets if any(cell != "" for row in sheet.rows for cell in row)]
    if not sheets:
        raise Unreadable("The file is empty. Save or export it again.")
    vendor = find_vendor(sheets)
    found = []
    for sheet in sheets:
        first = next((cell for row in sheet.rows for cell in row if cell != ""), "")
        if not as_text(first).casefold().startswith(EXAMPLE_MARK):
            vendor.prepare(sheet)
            cells = (cell for row in reversed(sheet.rows) for cell in row)  # the readings come after any preamble
            sheet.decimal = layer.text("decimal") or decimal_mark(cells) or "." * (sheet.separator == ",")
            found.append((sheet, *find_tables(sheet, shapes, layer.columns)))
    return vendor, found


def _load(path: Path, layer: Layer, shapes: Sequence[Shape]) -> tuple[Vendor, Found]:
    with path.open("rb") as file:
        workbook = file.read(4) in (ZIP, OLE)
    if not workbook and path.stat().st_size > bulk.LONG:
        try:
            text = bulk.open_long(path, layer.text("encoding"))
            vendor, found = _find([text.sheet], layer, shapes)
            bulk.read_middle(text, found[0][1] if found else [], layer.text("decimal"))
            return vendor, found
        except bulk.NotOneLog:
            if path.stat().st_size > MAX_BYTES // 4:
                raise Unreadable("Above 256 MB a text file must be one plain log. Split it into its tables.") from None
    return _find(_sheets(path.read_bytes(), path, layer), layer, shapes)


def _drop_cut_line(table: Table) -> Iterator[Unreadable]:
    """A file that ends within a row may end within a number, too."""
    sheet, last = table.sheet, table.rows[-1]
    if sheet.cut_off and last == len(sheet.rows) - 1 and len(table.rows) > 2:
        width = len(sheet.rows[last])
        if width < min(len(sheet.rows[row]) for row in table.rows[:-1]):
            table.rows.pop()
            for column in table.columns:
                column.cells.pop()
            message = "The file is cut off within this line, which was left out. Copy or export it again."
            yield Unreadable(message, f"line {sheet.line(last)}")


def _empty_table(sheet: Sheet, grid: Grid, shapes: Sequence[Shape]) -> Unreadable | None:
    for index, row in enumerate(grid):
        if len(row) > 1 and find_shape({read_label(str(cell)).key for cell in row if is_word(cell)}, shapes):
            message = (
                "The table is empty: there are no rows of numbers under its header. Fill in the readings; if they are "
                "formulas, open the file in a spreadsheet and save it."
            )
            return Unreadable(message, sheet.place(f"row {index + 1}"))
    return None


def _is_legend(table: Table, shapes: Sequence[Shape]) -> bool:
    """A table of facts: one row of them, or a row for each sample."""
    keys = [column.key for column in table.columns]
    whole = find_shape(keys, shapes) or any(column.label.rpm for column in table.columns)
    return not whole and (len(table.rows) == 1 or ("sample" in keys and _is_one_each(table, keys.index("sample"))))


def _is_one_each(table: Table, column: int) -> bool:
    return len(set(table.columns[column].cells)) == len(table.rows)


def _contexts(found: Found, vendor: Vendor, shapes: Sequence[Shape]) -> tuple[list[tuple[Table, Context]], dict]:
    legend: dict[str, list[Entry]] = {}
    sheets = []
    for sheet, tables, grid in found:
        entries = read_entries(sheet, grid, vendor)
        legends = [table for table in tables if _is_legend(table, shapes) and not table.sheet.flipped]
        for table in legends:
            for row in range(len(table.rows)):
                stated = row_entries(table, row, vendor)
                names = [as_text(entry.value) for entry in stated if entry.key == "sample"]
                entries += stated if len(table.rows) == 1 else []
                legend |= dict.fromkeys(names, stated)
        rest = [table for table in tables if not any(table is other for other in legends)]
        if rest or not _empty_table(sheet, grid, shapes):  # an unfinished form is no sheet of facts for the others
            sheets.append((rest, sorted(entries, key=lambda entry: entry.row)))
    general = general_entries([entries for tables, entries in sheets if not tables])
    pairs = []
    for tables, entries in sheets:
        for table, context in zip(tables, assign(tables, entries, general) if tables else [], strict=True):
            pairs.append((table, context))
    return pairs, legend


def _name(parts: list[Part], found: Found, by_instrument: bool) -> None:
    """For want of a stated name: the title over a table that shares its sheet, else that of one sheet of several."""
    for sheet, tables, _ in found:
        here = set(map(id, tables))
        own = [part for part in parts if id(part.table) in here]
        several = len({id(part.table) for part in own}) > 1 and not by_instrument
        for part in own:
            if re.fullmatch(r"(?i)(run|rep\w*|trial|test)?\W*\d*|up|down", part.name):
                part.name = ""  # tells replicates apart, and names nothing
            part.name = part.name or (part.context.title if several else "") or (sheet.name if len(found) > 1 else "")


def read_contents(path: Path, layer: Layer, shapes: Sequence[Shape]) -> Contents:
    vendor, found = _load(path, layer, shapes)
    contents, by_instrument = Contents(vendor), vendor.facts is not None
    pairs, legend = _contexts(found, vendor, shapes)
    parts: list[Part] = []
    questions: list[Unreadable] = []
    for table, context in pairs:
        contents.faults += _drop_cut_line(table)
        try:
            for whole in recognise(table, context, vendor, layer, shapes):
                parts += [piece for part in segments.cut(whole) for piece in groups.split(part)]
        except Unreadable as fault:
            contents.faults.append(fault)
        except Unknown as unknown:
            if unknown.near and not by_instrument:
                contents.faults += unknown.questions
            else:
                questions += unknown.questions
                contents.skipped.append((table.where(), f"Not fitted: {unknown.reason}."))
    for part in parts:
        groups.state_words(part)
        segments.drop_idle_columns(part)
    curves, skipped = segments.flow_curves([part for part in parts if part.shape.kind == "flow-curve"], by_instrument)
    for part, reason in skipped:
        title = f' "{part.context.title}"' if vendor.name == "TA TRIOS" else ""
        contents.skipped.append((part.where, f"Not fitted{title}: {reason}."))
    contents.parts = curves + [part for part in parts if part.shape.kind != "flow-curve"]
    _name(contents.parts, found, by_instrument)
    for part in contents.parts:
        groups.state_numbers(part)
        name = str(part.facts["sample"].value) if "sample" in part.facts else part.name
        facts, faults = resolve(replace(part.context, entries=general_entries([legend.get(name, [])])), vendor)
        part.facts, part.faults = facts | part.facts, faults | part.faults
    empty = [form for sheet, tables, grid in found if not tables and (form := _empty_table(sheet, grid, shapes))]
    if contents.parts:
        contents.skipped += [(form.where, "Not fitted: the table is empty.") for form in empty]
    elif not contents.faults:
        reasons = "; ".join(dict.fromkeys(why.rpartition(": ")[2].rstrip(".") for _, why in contents.skipped))
        nothing = Unreadable(
            f"Nothing in it can be fitted: {reasons}. Save the readings of a steady test in it, or move it away."
        )
        asked = questions[:6] if not (skipped or (by_instrument and len(pairs) > 1)) else []
        contents.faults += asked or empty[:1] or [nothing if contents.skipped else Unreadable(_NO_TABLE)]
        contents.skipped = [] if asked else contents.skipped
    return contents
