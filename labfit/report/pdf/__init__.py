"""The report to sign, with what ISO/IEC 17025, 7.8.2, asks of a test report."""
