"""Units as people write them in English, French, German and Italian, for every kind of file."""
