"""The tables of a study: plain records, and the hours of a rain gauge."""
