import io

import pandas as pd
import pytest
import xlwt

from labfit.experiments import SHAPES
from labfit.importers import read_paths


@pytest.fixture
def read(tmp_path):
    """Writes one file, and perhaps a labfit.toml, and reads their folder."""

    def read(content, name="run.csv", toml=None, settings=None, encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        if toml is not None:
            (tmp_path / "labfit.toml").write_text(toml, encoding="utf-8")
        return read_paths([tmp_path], SHAPES, settings or {})

    return read


@pytest.fixture
def datasets(read):
    def datasets(*arguments, **options):
        reading = read(*arguments, **options)
        assert not reading.problems
        return reading.datasets

    return datasets


@pytest.fixture
def one(datasets):
    def one(*arguments, **options):
        (dataset,) = datasets(*arguments, **options)
        return dataset

    return one


@pytest.fixture
def refusal(read):
    """The first problem of a file that gives no dataset."""

    def refusal(*arguments, **options):
        reading = read(*arguments, **options)
        assert not reading.datasets
        return reading.problems[0]

    return refusal


@pytest.fixture(scope="session")
def workbook():
    """Rows, or rows by the sheet's name, as the bytes of a workbook."""

    def workbook(sheets, form="xlsx"):
        sheets = sheets if isinstance(sheets, dict) else {"Sheet1": sheets}
        buffer = io.BytesIO()
        if form == "xls":
            book = xlwt.Workbook()
            for name, rows in sheets.items():
                sheet = book.add_sheet(name)
                for r, row in enumerate(rows):
                    for c, cell in enumerate(row):
                        sheet.write(r, c, cell)
            book.save(buffer)
        else:
            with pd.ExcelWriter(buffer, engine={"xlsx": "openpyxl", "ods": "odf"}[form]) as writer:
                for name, rows in sheets.items():
                    frame = pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)
                    frame.to_excel(writer, sheet_name=name, header=False, index=False)
        return buffer.getvalue()

    return workbook
