"""Grace Instrument's viscometers, such as the high-pressure M5600."""

from labfit.importers.vendors.plain_log import plain_log

VENDOR = plain_log("Grace Instrument", r"\bGrace (Instrument|M\d{4})|\bM5600\b")
