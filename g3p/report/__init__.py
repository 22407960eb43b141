"""Reports: one HTML page for a run or a study, with its tables and figures as files.

`api.write_report` hands over to `run_page` or `study_page`. They read the runs' `histories`, make
the `figures` and `tables`, and fill a template through `page`.
"""
