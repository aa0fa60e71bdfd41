"""The questions behind a ratio, in sentences, charts and tables that pages and report share."""
