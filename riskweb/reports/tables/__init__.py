"""The tables of a report, unrounded. The PDF and the workbook each show them their own way."""
