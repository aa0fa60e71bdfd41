"""Forms, tables, runs and reports, written once for every kind of study."""
