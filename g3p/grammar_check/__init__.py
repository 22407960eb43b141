"""Finding what is wrong with a grammar that the reader accepts.

- `static` checks the rules alone.
- `ebnf` finds notation that BNF does not have.
- `sampled` checks programs, which `samples` grows and `probes` builds for each production.
- `blame` traces failing programs back to the productions at fault.
- `written` maps an extended grammar's scopes back to the alternatives in its file.
- `preflight` is the short check before every run.

`g3p grammar check` prints the `report` that `static` and `sampled` fill in.
"""

from g3p.grammar_check.preflight import preflight_checks

__all__ = ["preflight_checks"]
