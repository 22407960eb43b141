"""A study's results: a record for each run, and the table of successes with its statistics."""
