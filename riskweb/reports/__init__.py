"""The report of a project, as a PDF and as a workbook."""
