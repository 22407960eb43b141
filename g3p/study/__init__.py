"""Many runs: planning a study, seeing it through on one machine or many, and its results."""
