"""A study's folder: its files, and how a new plan joins the runs that it already holds."""
