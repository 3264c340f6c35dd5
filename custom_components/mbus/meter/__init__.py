"""One meter over time: its settings, when it is due, its allowance and its totals."""
