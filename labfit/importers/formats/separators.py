"""Lines of text -> rows of fields."""

import csv
import re

from labfit.importers.formats.numbers import read_cell
from labfit.language import bare_unit, looks_like_unit, read_label

SPACES = " "
SAMPLE_LINES = 100
SPACES_HANDICAP = 1.5  # a comma or a tab is seldom there by chance, and a space often is
NO_TABLE = 0.01  # a score below this means that no line splits into numbers
LONGEST_QUOTE = 3  # line ends within quotes; more mean that a quote was never closed

_STATED = re.compile(r'"?sep=([\t;,|])"?[\t;,]*')  # Excel's hint
# Before a word or a unit. A row of numbers that was commented out stays so, and Brookfield heads a column "% Torque".
_COMMENT_MARK = re.compile(r"(?:#+|%(?! ?(?i:torque|fs))|//)\s*(?=[^\W\d]|[\[(]|1/)")
_RUN_OF_NUMBERS = re.compile(r"\d[,;|][-+.]?\d")  # a line that another separator parts
_BOLD = re.compile(r"\*\*([^*|]+)\*\*")
_BRACKETED_TOKEN = re.compile(r"(?:[^\s\[(]|\[[^\]]*\]?|\([^)]*\)?)+")


def _is_value(text: str) -> bool:
    return read_cell(text).is_value


def _split_at_spaces(line: str) -> list[str]:
    """Columns set apart by spaces, where a header may hold spaces of its own."""
    line = re.sub(r"^#+\s+(?=[-+.\d])", "#", line.strip())
    if mark := _COMMENT_MARK.match(line):
        line = line[mark.end() :]
        if headers := _listed_headers(line):
            return headers
    if line.count('"') > 1:
        return _split_line(line, SPACES)
    if len(line.split()) < 2:
        return [line]
    tokens = _BRACKETED_TOKEN.findall(line)
    wide = re.split(r"\s{2,}|\t", line)
    if all(map(_is_value, tokens)):
        return tokens
    if labelled := _label_and_values(line):
        return labelled
    if len(wide) > 1:
        return [field for piece in wide for field in _values_apart(piece)]
    if not _stand_alone(tokens):
        return re.split(r"(?<=[\])])\s+(?![\[(])", line)  # after each unit
    return wide if line.split()[0].endswith(":") else tokens


def _listed_headers(comment: str) -> list[str]:
    """A script's comment may list with commas the columns that it parts with spaces. Empty for any other."""
    names = [name.strip() for name in re.split("[,;]", comment)]
    if sum(bool(read_label(name).key) for name in names) < 2:
        return []
    return names


def _values_apart(text: str) -> list[str]:
    """Where spaces part the columns, 600 300 200 is three numbers, and not one with its thousands set apart."""
    tokens = text.split()
    return tokens if all(read_cell(token).is_number for token in tokens) else [text]


def _label_and_values(line: str) -> list[str]:
    """Such as "Shear rate (1/s): 1022 511 341". Empty for any other line."""
    label, colon, rest = line.partition(": ")
    values = _values_apart(rest)
    return [label + colon.strip(), *values] if len(values) > 2 else []


def _stand_alone(tokens: list[str]) -> bool:
    """Whether each is a column's own: a row of readings, of one-word names, or of units."""
    if sum(map(_is_value, tokens)) > 1:
        return True
    others = [token for token in tokens if not _is_value(token)]
    if any(map(_RUN_OF_NUMBERS.search, others)):
        return False
    are_names = all(read_label(token).key for token in others)
    return are_names or all(looks_like_unit(bare_unit(token)) for token in tokens)


def _split_line(line: str, separator: str) -> list[str]:
    """One line by itself, whatever its quotes leave open."""
    if line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [field if field == '"' else field.strip('"') for field in line.split(separator)]


def _split_quoted(lines: list[str], separator: str) -> list[list[str]]:
    """A quoted field may run over a few lines, as a header with its unit does."""
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        rows = list(reader)
    except csv.Error:
        return [_split_line(line, separator) for line in lines]
    if len(rows) < len(lines) and any(_swallowed_rows(field, separator) for row in rows for field in row):
        return [_split_line(line, separator) for line in lines]
    return rows


def _swallowed_rows(field: str, separator: str) -> bool:
    """Whether a stray quote, such as an inch mark or a ditto mark, was closed by another some lines below."""
    later = field.split("\n")[1:]
    return len(later) > LONGEST_QUOTE or any(
        separator in line and _is_value(line.split(separator)[0]) for line in later
    )


def _unwrapped(row: list[str]) -> list[str]:
    """Without a comment mark before a header or a fact, and without the ="..." that keeps Excel from converting."""
    fields = [field[2:-1] if field.startswith('="') else field for field in row]
    if fields and (mark := _COMMENT_MARK.match(fields[0])) and not read_cell(fields[0]).is_failed:
        fields[0] = fields[0][mark.end() :]
    return fields


def split_lines(lines: list[str], separator: str) -> list[list[str]]:
    if separator == SPACES:
        return [_unwrapped(_split_at_spaces(line)) for line in lines]
    if separator == "|":  # Markdown, whose emphasis is no part of a cell
        lines = [_BOLD.sub(r"\1", line) for line in lines]
    return [_unwrapped(row) for row in _split_quoted(lines, separator)]


def _score(lines: list[str], separator: str) -> float:
    """About the number of lines that this separator makes into rows of numbers."""
    score = 0.0
    for line in lines:
        fields = [field for field in split_lines([line], separator)[0] if field.strip()]
        values = sum(map(_is_value, fields))
        if values > 1:
            score += (values / len(fields)) ** 2
        if len(fields) > 1:
            score += 1e-6  # where no line has two numbers, as in a list of facts, the commonest separator stands
    return score


def find_separator(lines: list[str]) -> str:
    if stated := _STATED.fullmatch(lines[0]):
        return stated[1]
    sample = [line[:2000] for line in lines[:: len(lines) // SAMPLE_LINES + 1]]
    text = "".join(sample)
    scores = {separator: _score(sample, separator) for separator in "\t;,|" if separator in text}
    # Decimal commas between tabs or semicolons also split into numbers, though never into as clean a row.
    if max(scores.get("\t", 0), scores.get(";", 0)) > max(NO_TABLE, 0.3 * scores.get(",", 0)):
        scores.pop(",", None)
    if not scores:
        return SPACES
    to_beat = SPACES_HANDICAP * max(*scores.values(), NO_TABLE)
    spaced = [line for line in sample if len(line.split()) > 1]
    if len(spaced) >= to_beat and _score(spaced, SPACES) >= to_beat:  # no score exceeds the number of lines
        return SPACES
    return max(scores, key=scores.__getitem__)
