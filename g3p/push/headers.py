"""The comments above a printed program, which say how to use it."""

from itertools import zip_longest

from g3p.problems.cases import Cases
from g3p.push.interpreter import DEFAULT_STEP_LIMIT
from g3p.push.setups import PRINTED, OutputLocation

TITLE = "# A Push program."
_PRINTED = "# Output: the printed text"


def header(cases: Cases, locations: tuple[OutputLocation, ...], step_limit: int) -> str:
    names = [f" ({n if n.isprintable() else ascii(n)})" for n in cases.input_names]
    columns = zip_longest(names, cases.input_types, fillvalue="")
    inputs = ", ".join(f"in{n}{name}: {kind}" for n, (name, kind) in enumerate(columns, 1))
    lines = [f"{TITLE} Inputs: {inputs}"]
    lines += [_PRINTED] if locations == PRINTED else [f"# Output: {_said(p)}" for p in locations]
    if step_limit != DEFAULT_STEP_LIMIT:
        lines.append(f"# Run it with --step-limit {step_limit}")
    return "".join(f"{line}\n" for line in lines)


def says_it_prints(text: str) -> bool:
    return _PRINTED in text.splitlines()


def _said(place: OutputLocation) -> str:
    if place.source == "output":
        return f"the register of output-{('one', 'two')[place.position]}"
    which = f"item {place.position + 1} from the top" if place.position else "the top"
    return f"{which} of the {place.source} stack"
