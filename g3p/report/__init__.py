"""Reports: one page for a run or a study, with its tables and figures as files."""
