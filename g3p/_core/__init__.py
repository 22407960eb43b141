"""What every other package builds on. Nothing here knows about grammars, cases or evolution."""
