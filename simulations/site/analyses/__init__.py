"""The questions behind a ratio. Each is answered from a result, without assessing again."""
