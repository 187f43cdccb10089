from labfit.records.ledger import Entry, SheetLedger, Use

HEADER = Entry(Use.LABEL, "header", "A1:B1", 1, 0, 1, 1, 2, 0)
RATES = Entry(Use.READING, "shear_rate", "A2:A5", 2, 0, 5, 0, 4, 4)
STRESSES = Entry(Use.READING, "shear_stress", "B2:B5", 2, 1, 5, 1, 3, 3)
MEAN = Entry(Use.PASSED_OVER, "an average", "A6:B6", 6, 0, 6, 1, 2, 1)
LEDGER = SheetLedger("a.csv", "", (HEADER, RATES, STRESSES, MEAN))


def test_a_cell_finds_its_entry():
    assert [LEDGER.at(1, 1), LEDGER.at(5, 0), LEDGER.at(7, 0)] == [HEADER, RATES, None]


def test_the_cells_are_counted_by_their_use():
    assert LEDGER.counts() == {Use.READING: 7, Use.LABEL: 2, Use.PASSED_OVER: 2}
    assert LEDGER.left_out() == {"an average": [MEAN]}
