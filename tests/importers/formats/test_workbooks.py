"""One sheet, saved in each format, shows the same cells."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font

from labfit.importers.formats import workbooks, xlsx
from labfit.importers.formats.sheet import Area, Content
from labfit.importers.unreadable import Unreadable


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def as_xlsx():
    book = openpyxl.Workbook()
    page = book.active
    page.append([0.45, 45, datetime.time(10, 59), datetime.time(0, 10, 59), 7, "#DIV/0!", "=1+1", 8])
    page.append([9])
    page.append(["Title"])
    for cell, code in zip(page[1], ["0.0%", '0" %"', "h:mm", "mm:ss"], strict=False):
        cell.number_format = code
    page["E1"].font = Font(strike=True)
    page.row_dimensions[2].hidden = page.column_dimensions["H"].hidden = True
    page.merge_cells("A3:C3")
    return saved(book)


def as_strict():
    with zipfile.ZipFile(io.BytesIO(as_xlsx())) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    for part in (b"spreadsheetml/%smain", b"officeDocument/%srelationships"):
        usual, strict = b"schemas.openxmlformats.org/" + part % b"2006/", b"purl.oclc.org/ooxml/" + part % b""
        members = {name: content.replace(usual, strict) for name, content in members.items()}
    return zipped(members)


def as_xls():
    book = xlwt.Workbook()
    page = book.add_sheet("Sheet")
    values = [0.45, 45, datetime.time(10, 59), datetime.time(0, 10, 59)]
    for column, (value, code) in enumerate(zip(values, ["0.0%", '0" %"', "h:mm", "mm:ss"], strict=True)):
        page.write(0, column, value, xlwt.easyxf(num_format_str=code))
    page.write(0, 4, 7, xlwt.easyxf("font: struck_out on"))
    page.row(0).set_cell_error(5, "#DIV/0!")
    page.write(0, 6, xlwt.Formula("1+1"))
    page.write(0, 7, 8)
    page.write(1, 0, 9)
    page.write_merge(2, 2, 0, 2, "Title")
    page.row(1).hidden = page.col(7).hidden = True
    return saved(book)


def ods(body, styles=""):
    spaces = ["office", "table", "text", "style", "datastyle"]
    names = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in spaces)
    content = (
        f"<office:document-content {names}><office:automatic-styles>{styles}</office:automatic-styles><office:body>"
        f'<office:spreadsheet><table:table table:name="Sheet">{body}</table:table></office:spreadsheet></office:body>'
        "</office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def as_ods():
    def cell(kind, value, more=""):
        name = "time-value" if kind == "time" else "value"
        return f'<table:table-cell office:value-type="{kind}" office:{name}="{value}" {more}/>'

    def text(words, more):
        return f'<table:table-cell office:value-type="string" {more}><text:p>{words}</text:p></table:table-cell>'

    first = [
        cell("percentage", 0.45),
        cell("float", 45, 'table:style-name="sign"'),
        cell("time", "PT10H59M00S", 'table:style-name="clock"'),
        cell("time", "PT00H10M59S"),
        cell("float", 7, 'table:style-name="struck"'),
        text("#DIV/0!", 'table:formula="of:=1/0"'),
        '<table:table-cell table:formula="of:=1+1"/>',
        cell("float", 8),
    ]
    title = text("Title", 'table:number-columns-spanned="3"')
    return ods(
        '<table:table-column table:number-columns-repeated="7"/><table:table-column table:visibility="collapse"/>'
        f"<table:table-row>{''.join(first)}</table:table-row>"
        f'<table:table-row table:visibility="filter">{cell("float", 9)}</table:table-row>'
        f"<table:table-row>{title}</table:table-row>",
        '<datastyle:time-style style:name="hm"><datastyle:hours/><datastyle:text>:</datastyle:text><datastyle:minutes/>'
        '</datastyle:time-style><style:style style:name="clock" style:data-style-name="hm"/><style:style '
        'style:name="struck"><style:text-properties style:text-line-through-style="solid"/></style:style>'
        '<datastyle:number-style style:name="n"><datastyle:number/><datastyle:text> %</datastyle:text>'
        '</datastyle:number-style><style:style style:name="sign" style:data-style-name="n"/>',
    )


FORMS = [as_xlsx, as_strict, as_xls, as_ods]


@pytest.mark.parametrize("form", FORMS)
def test_cells_are_as_their_user_saw_them(loaded, form):
    (sheet,) = loaded(form()).sheets
    percent, plain, typed, stopwatch, _, error, formula, _ = sheet.rows[0]
    assert [(percent.number, percent.unit), (plain.number, plain.unit)] == [(45, "%"), (45, "%")]  # not 4500 %
    assert [typed.text, stopwatch.text, error.text] == ["10:59", "0:10:59", "#DIV/0!"]
    assert [typed.content, error.content, formula.content] == [Content.CLOCK, Content.ERROR, Content.UNSAVED]
    assert [cell.number for _, _, cell in sheet.filled() if cell.struck] == [7]
    assert [cell.number for _, _, cell in sheet.filled() if cell.hidden] == [8, 9]
    assert sheet.merged == [Area(2, 0, 2, 2)]


@pytest.mark.parametrize(("values", "content"), [((0, 0), Content.UNSAVED), ((0, 2), Content.NUMBER)])
def test_the_zeros_that_a_script_saves_for_its_formulas_are_no_values(loaded, values, content):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        page = book.add_worksheet()
        for column, value in enumerate(values):
            page.write_formula(0, column, "=C1*2", value=value)
    assert loaded(buffer.getvalue()).sheets[0].at(0, 0).content is content


def test_a_time_that_runs_past_midnight(loaded):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        clock = book.add_format({"num_format": "hh:mm:ss"})
        book.add_worksheet().write_row(0, 0, [86399 / 86400, 1, 86401 / 86400], clock)
    assert [cell.text for cell in loaded(buffer.getvalue()).sheets[0].rows[0]] == ["23:59:59", "24:00", "24:00:01"]


def far_cell():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    return saved(book)


ENDLESS = (
    '<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="1000">'
    "<text:p>1</text:p></table:table-cell></table:table-row>"
)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: as_xlsx()[:400], "damaged or cut off"),
        (lambda: as_xls()[:700], "damaged or cut off"),
        (lambda: zipped({"a": "b"}), "no xlsx or ods"),
        (lambda: workbooks.OLE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (lambda: zipped({"content.xml": "", "META-INF/manifest.xml": "<encryption-data/>"}), "encrypted"),
        (far_cell, "20,000,000 cells"),
        (lambda: ods(ENDLESS), "20,000,000 cells"),
    ],
)
def test_a_workbook_that_cannot_be_read_is_refused_with_the_cause(refused, content, cause):
    assert cause in refused(content())


def test_a_workbook_that_unpacks_to_too_much(refused, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED", 1000)
    assert "unpacks to more than" in refused(as_xlsx())


@pytest.mark.parametrize(("module", "name"), [(xlsx, "look_of"), (workbooks, "show")])
@pytest.mark.parametrize("error", [NameError, KeyError, ValueError])
def test_a_fault_of_ours_does_not_pose_as_a_damaged_workbook(loaded, monkeypatch, module, name, error):
    def typo(*_):
        raise error

    monkeypatch.setattr(module, name, typo)
    with pytest.raises(error):
        loaded(as_xlsx())


@settings(max_examples=80, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from([form() for form in FORMS]), st.floats(0, 0.999), st.integers(0, 255))
def test_a_damaged_byte_anywhere_is_read_or_refused(loaded, content, place, byte):
    damaged = bytearray(content)
    damaged[int(place * len(damaged))] = byte
    try:
        assert loaded(bytes(damaged)).sheets
    except Unreadable as refusal:
        assert str(refusal).endswith(".")


@pytest.mark.parametrize(
    ("code", "unit"), [('0.0 "mm"', "mm"), ('0"%"', "%"), (r"0\ \m\m", "mm"), ('0 "pieces"', ""), ("#,##0", "")]
)
def test_a_unit_that_a_number_format_shows(loaded, code, unit):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        book.add_worksheet().write(0, 0, 38, book.add_format({"num_format": code}))
    cell = loaded(buffer.getvalue()).sheets[0].at(0, 0)
    assert (cell.number, cell.unit) == (38, unit)


def test_a_format_that_shows_thousands(loaded):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        book.add_worksheet().write(0, 0, 5300, book.add_format({"num_format": '0.0,"kPa"'}))
    open_document = ods(
        '<table:table-row><table:table-cell office:value-type="float" office:value="5300" table:style-name="k"/>'
        "</table:table-row>",
        '<datastyle:number-style style:name="n"><datastyle:number datastyle:display-factor="1000"/><datastyle:text>'
        'kPa</datastyle:text></datastyle:number-style><style:style style:name="k" style:data-style-name="n"/>',
    )
    for content in (buffer.getvalue(), open_document):
        assert loaded(content).sheets[0].at(0, 0).text == "5.3 kPa"
