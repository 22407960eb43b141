"""One run, from its settings to its result: `build` makes its parts, and `run` sees it through."""
