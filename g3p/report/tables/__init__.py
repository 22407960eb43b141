"""The tables and lists of a report: on the page, in LaTeX and in CSV."""
