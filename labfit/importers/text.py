"""Text files: their encoding and their separator."""

import codecs
import contextlib
import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain

from labfit.importers.cells import MAX_CELLS, Cell, Sheet, Unreadable, is_value
from labfit.importers.labels import QUALIFIED, bare_unit, looks_like_unit, read_label

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"), (codecs.BOM_UTF32_BE, "utf-32-be"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be"),
)  # fmt: skip
_CODE_PAGES = ("cp1252", "cp949", "cp932", "euc_jp", "gb18030", "cp1251", "cp850", "mac_roman")
# What names look like in each code page; the first to fit is taken where the headers do not decide.
_SCRIPTS = {
    "cp949": r"[가-힣°℃·㎛-㏟μ²³]+",
    "cp932": r"[ぁ-ヿ一-鿿！-～°℃μ　-〕]{2,}|[ぁ-ヿ℃]",
    "cp1252": r"[^\x00-\x7f]{1,2}",
    "cp1251": r"[А-яЁё°№]+",
}
SPACES = " "


def find_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    for encoding, zeros, others in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if zeros.count(0) > 0.5 * len(zeros) and others.count(0) < 0.1 * len(others):
            return encoding
    foreign = b"\n".join([line for line in data[: 2**22].splitlines() if not line.isascii()][:60])
    unicode = foreign.decode("utf-8", "replace")
    broken = unicode.count("\ufffd")
    if not broken or (broken == 1 and re.search(r"[°µ²³·à-ü]|[^\x00-\x7f]{4}", unicode)):  # forgive one stray byte
        return "utf-8"
    readings = {}
    for encoding in _CODE_PAGES:
        with contextlib.suppress(UnicodeError):
            readings[encoding] = foreign.decode(encoding)
    known = {encoding: _known_words(text) for encoding, text in readings.items()}
    best = [encoding for encoding in readings if known[encoding] == max(known.values())]
    return best[0] if len(best) == 1 else _by_script(foreign, {encoding: readings[encoding] for encoding in best})


def _known_words(text: str) -> int:
    cells = {cell.strip(' "') for cell in re.split(r"[\t;,|\n]", text) if not cell.isascii()}
    units = {bare_unit(cell.lstrip("0123456789. ")) for cell in cells}
    # A symbol among other letters, with no unit, is what a wrong code page makes by chance.
    labels = [label for label in map(read_label, cells) if label.rank != QUALIFIED or label.unit]
    return sum(bool(label.key) + looks_like_unit(label.unit) for label in labels) + sum(map(looks_like_unit, units))


def _by_script(data: bytes, readings: dict[str, str]) -> str:
    for encoding, script in _SCRIPTS.items():
        runs = re.findall(r"[^\x00-\x7f]+", readings.get(encoding, ""))
        common = encoding != "cp949" or "\ufffd" not in data.decode("euc_kr", "replace")
        if runs and common and all(re.fullmatch(script, run) for run in runs):
            return encoding
    from charset_normalizer import from_bytes

    guess = from_bytes(data, cp_isolation=list(readings)).best()
    return guess.encoding if guess else next(iter(readings))


def decode(data: bytes, encoding: str) -> str:
    text = data.decode(encoding, "replace").replace("\ufeff", "").rstrip("\x00\x1a")
    head = text[:4000]
    if sum(unicodedata.category(char) == "Cc" and char not in "\t\r\n\f" for char in head) > 0.02 * len(head):
        raise Unreadable("This is a binary file, not text or a workbook. Export it from its program as CSV or xlsx.")
    return text.replace("\x00", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _split_spaces(line: str) -> list[str]:
    """Columns set apart by spaces, where a header may hold spaces of its own."""
    line = re.sub(r"^\s*#+", "", line).strip()
    if line.count('"') > 1:
        return next(csv.reader([line], delimiter=" ", skipinitialspace=True))
    wide = re.split(r"\s{2,}|\t", line)
    tokens = re.findall(r"(?:[^\s\[(]|\[[^\]]*\]?|\([^)]*\)?)+", line)
    if len(wide) > 1 and not all(map(is_value, tokens)):
        return wide
    alone = [bool(read_label(token).key) or is_value(token) for token in tokens]
    if sum(map(is_value, tokens)) > 1 or all(alone) or all(looks_like_unit(bare_unit(token)) for token in tokens):
        return tokens if ":" not in line.split(" ")[0][-1:] else wide
    return re.split(r"(?<=[\])])\s+(?![\[(])", line)


def _split(lines: list[str], separator: str) -> Iterator[list[str]]:
    if separator == SPACES:
        return map(_split_spaces, lines)
    return csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)


def find_separator(lines: list[str]) -> str:
    """The separator that makes the most of the lines into rows of numbers."""
    if lines and (stated := re.fullmatch(r'"?sep=([\t;,|])"?[\t;,]*', lines[0])):
        return stated[1]
    sample = [line[:2000] for line in lines[:: len(lines) // 100 + 1]]

    def score(separator: str) -> float:
        rows = [[cell.strip() for cell in next(_split([line], separator), []) if cell.strip()] for line in sample]
        counts = [(sum(map(is_value, row)), len(row)) for row in rows]
        total = sum((values / cells) ** 2 for values, cells in counts if values > 1)
        # Where no line has two numbers, as in a list of facts, the commonest separator stands.
        return total / (1.5 if separator == SPACES else 1) + 1e-6 * sum(cells > 1 for _, cells in counts)

    present = [separator for separator in "\t;,|" if any(separator in line for line in sample)]
    scores = {separator: score(separator) for separator in present}
    # Decimal commas between tabs or semicolons also split into numbers, though never into as clean a row.
    for separator in "\t;":
        if scores.get(separator, 0) > 0.01 and scores[separator] > 0.3 * scores.get(",", 0):
            scores.pop(",", None)
    spaces = score(SPACES)
    return max(scores, key=scores.__getitem__) if scores and spaces < max(*scores.values(), 0.01) else SPACES


def _clean(row: list[str]) -> list[Cell]:
    cells: list[Cell] = [cell.strip().strip("\u200b") for cell in row]
    if row and row[0][:1] in "#%/" and not re.match(r"#[A-Z/0]+[!?]?$|% ?(?i:torque|fs)", row[0]):
        cells[0] = re.sub(r"^(#+|%|//)\s*(?=\w)", "", str(cells[0]))  # a comment mark before a header or a fact
    return [cell[2:-1] if isinstance(cell, str) and cell[:2] == '="' else cell for cell in cells]


def split_text(text: str, name: str = "", separator: str = "") -> Sheet:
    lines = text.split("\n")
    separator = separator or find_separator(lines)
    if len(lines) + text.count(separator) * (separator != SPACES) > MAX_CELLS:
        raise Unreadable(f"It has more than {MAX_CELLS:,} cells and is not one plain log. Split it into smaller files.")
    try:
        rows = list(_split(lines, separator))
        unclosed = len(rows) < len(lines) and any(cell.count("\n") > 3 for cell in chain.from_iterable(rows))
    except csv.Error:
        unclosed = True
    if unclosed:
        rows = [[cell.strip('"') for cell in line.split(separator)] for line in lines]
    return Sheet(name, [_clean(row) for row in rows], separator, cut_off=bool(lines[-1].strip()))


def resplit(sheet: Sheet) -> Sheet:
    """A sheet whose lines each landed in one cell, as when a spreadsheet opens a file with another separator."""
    if any(cell != "" for row in sheet.rows for cell in row[1:]) or sheet.seam:
        return sheet
    text = io.StringIO()
    text.writelines(f"{row[0] if row else ''}\n" for row in sheet.rows)
    return split_text(text.getvalue().replace("\r", " "), sheet.name)
