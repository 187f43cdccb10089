"""Fann's high-pressure Model 50. The tables of a Fann 35 are typed by people: see `mud_report`."""

from labfit.importers.vendors.plain_log import plain_log

VENDOR = plain_log("Fann 50", r"\bFann\W{1,3}(Model\W*)?50(SL)?\b")
