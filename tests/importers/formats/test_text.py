import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labfit.importers.formats.numbers import read_cell
from labfit.importers.formats.sheet import Content
from labfit.importers.formats.text import read_text


def texts(sheet):
    return [[cell.text for cell in row] for row in sheet.rows]


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("1,5", 1.5, ""),
        ("1.234,5", 1234.5, ""),
        ("1E+03", 1000, ""),
        ("38 mm", 38, "mm"),
        ("45 %", 45, "%"),
        ("6.08 ± 0.2", 6.08, ""),
        ("38 ± 0.2 mm", 38, "mm"),
        ("38 mm +/- 0.5 %", 38, "mm"),
    ],
)
def test_numbers(text, number, unit):
    cell = read_cell(text)
    assert (cell.content, cell.number, cell.unit, cell.text) == (Content.NUMBER, number, unit, text)


@pytest.mark.parametrize(
    ("content", "examples"),
    [
        (Content.CLOCK, ["10:59", "2024-01-05", "05.01.2024 10:00:00,5", "3:05:01 PM", "30-Oct-25", "1h 5min"]),
        (Content.MISSING, ["n/a", "---", "NAN", "-INF", "xxx.x", "---.-", "1.#QNAN"]),
        (Content.ERROR, ["#DIV/0!", "#N/A", "#NAME?", "#WERT!", "#ЗНАЧ!", "#¡VALOR!", "Err:502"]),
        (Content.TEXT, ["#1", "1|1", "1-1", "1.2.3a", ">300", "12OO.5", '"', "Start 10:00", "‚"]),
    ],
)
def test_what_else_a_cell_may_hold(content, examples):
    assert {text: read_cell(text).content for text in examples} == dict.fromkeys(examples, content)


@pytest.mark.parametrize(
    ("column", "beside", "stated", "number"),
    [
        ("2,5", "7.5", "", 1.25),  # its own column comes before the sheet
        ("2", "7.5", "", 1250),
        ("2", "7,5", "", 1.25),
        ("2", "7", ".", 1250),
        ("2", "7", ",", 1.25),
    ],
)
def test_a_mark_that_could_be_either_is_settled_by_its_neighbours(column, beside, stated, number):
    cell = read_text(f"1,250\t{beside}\n{column}\t{beside}\n", stated).at(0, 0)
    assert (cell.number, cell.ambiguous) == (number, False)


@pytest.mark.parametrize(
    ("text", "asks"), [("1,250\t1\n2\t2\n", True), ("1.020\t1\n950\t2\n", True), ("1.020\t1\n", False)]
)
def test_a_mark_that_nothing_settles_stays_ambiguous(text, asks):
    assert read_text(text).at(0, 0).ambiguous == asks


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(st.floats(0.01, 999).map(lambda x: round(x, 2)), min_size=3, max_size=3), min_size=2, max_size=9),
    st.sampled_from([",.", ";,", ";.", "\t,", "\t.", "|.", " ."]),
)
def test_any_separator_gives_the_numbers_back(rows, marks):
    separator, decimal = marks
    lines = [separator.join(f"{value:.2f}".replace(".", decimal) for value in row) for row in rows]
    sheet = read_text("\n".join(["Run 7, by Kim", *lines]))
    assert [[cell.number for cell in row] for row in sheet.rows[1:]] == rows


def test_a_comment_mark_goes_from_a_header_and_stays_on_a_reading():
    sheet = read_text("# Rate [1/s],Stress [Pa]\n1,2\n#600.5,49.9\n3,4\n% Torque,5\n#N/A,6\n")
    assert [row[0] for row in texts(sheet)] == ["Rate [1/s]", "1", "#600.5", "3", "% Torque", "#N/A"]


def test_a_quote_that_is_never_closed_swallows_nothing():
    sheet = read_text('Pipe,"2 inch\n' + "1,2\n" * 6)
    assert texts(sheet) == [["Pipe", "2 inch"]] + [["1", "2"]] * 6


def test_lines_that_landed_in_one_cell_are_split(loaded):
    (sheet,) = loaded('"Rate;Stress"\n"1,5;2,5"\n"3;4,5"\n').sheets
    assert list(sheet.numbers(1, [1, 2])) == [2.5, 4.5]


@pytest.mark.parametrize(
    ("codec", "header"),
    [
        ("cp1252", "Température [°C]"),
        ("cp949", "전단응력 [Pa]"),
        ("cp932", "せん断応力 [Pa]"),
        ("cp1251", "Напряжение сдвига [Па]"),
        ("gb18030", "剪切应力 [Pa]"),
    ],
)
def test_a_guessed_code_page_is_told_of(loaded, codec, header):
    document = loaded(f"x,{header}\n1,2\n3,4\n", codec)
    (notice,) = document.notices
    assert document.sheets[0].at(0, 1).text == header
    assert notice.code == "encoding" and codec in notice.cause
    assert not loaded(f"x,{header}\n1,2\n3,4\n", codec, encoding=notice.fix.settings["encoding"]).notices


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_is_no_guess(loaded, codec, newline):
    document = loaded(f"T [°C],x{newline}1,2{newline}3,4{newline}", codec)
    assert texts(document.sheets[0]) == [["T [°C]", "x"], ["1", "2"], ["3", "4"]]
    assert not document.notices and not document.sheets[0].cut_off


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\r\n , ,\r\n", "empty"),
        (bytes(range(256)) * 4, "binary"),
        (b"<html><table></table></html>", "web page"),
        (b"1," * 700_000, "One line"),
        (b"1," * 2_000_000, "One line"),
    ],
    ids=["nothing", "separators", "binary", "html", "long line", "longer than a block"],
)
def test_what_is_no_table_is_refused(refused, content, cause):
    assert cause in refused(content)


def test_a_point_among_decimal_commas_is_no_thousands_mark_where_others_use_it_too():
    assert read_text("2.000;50.00;1,5000;20,5;3,25\n" * 2).at(0, 0).ambiguous
    assert read_text("2.000;50;1,5000;20,5;3,25\n" * 2).at(0, 0).number == 2000


@pytest.mark.parametrize("line", ["Speed, rpm   600 300 200 100   6   3 ", "Speed, (rpm): 600 300 200 100 6 3"])
def test_numbers_that_single_spaces_part_are_not_one_number(line):
    sheet = read_text(f"{line}\nDial, deg     71  48  39  28  11   9\n")
    assert [cell.number for cell in sheet.rows[0][1:]] == [600, 300, 200, 100, 6, 3]


@pytest.mark.parametrize("content", ['1,20,5\n2,",6\n3,",7\n4,21,8\n', '1,20,5\n2,20,6\n3,"2,7\n4,21,8\n'])
def test_stray_quotes_never_join_rows_of_readings(content):
    assert list(read_text(content).numbers(2, range(4))) == [5, 6, 7, 8]


def test_a_quoted_header_may_hold_a_line_end():
    assert texts(read_text('"Rate\n1/s","Stress,\nPa"\n1,2\n3,4\n'))[0] == ["Rate\n1/s", "Stress,\nPa"]


@pytest.mark.parametrize(
    "text",
    [
        "# Shear rate (1/s), Viscosity (Pa s)\n10 7.1\n1000 5.6\n",
        "Shear rate (1/s);Viscosity (Pa s)\n10;7,100\n1000;5,600\n",
        "**Shear rate (1/s)**|Viscosity (Pa s)\n10|7.1\n1000|**5.6**\n",
    ],
)
def test_tables_of_scripts_and_notebooks(one, text):
    dataset = one(text)
    assert (list(dataset.columns["shear_rate"]), list(dataset.columns["viscosity"])) == ([10, 1000], [7.1, 5.6])
