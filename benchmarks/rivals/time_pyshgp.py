"""Print pyshgp's steps and processor seconds for each genome on all the inputs; null if it fails.

Only `run` is timed. The steps are counted in a pass of their own.
"""

import collections
import collections.abc
import contextlib
import io
import json
import sys
import time
from typing import Any

vars(collections)["Sequence"] = collections.abc.Sequence  # Where pyshgp 0.1.8 looks for it.

from pyshgp.gp.genome import Genome, genome_to_code  # noqa: E402
from pyshgp.push.atoms import Closer, Input, InstructionMeta  # noqa: E402
from pyshgp.push.config import PushConfig  # noqa: E402
from pyshgp.push.interpreter import PushInterpreter  # noqa: E402
from pyshgp.push.program import Program, ProgramSignature  # noqa: E402
from pyshgp.push.type_library import infer_literal  # noqa: E402
from pyshgp.push.types import IntVector  # noqa: E402
from pyshgp.validation import PushError  # noqa: E402

question = json.load(sys.stdin)
plain, counting = PushInterpreter(), PushInterpreter()
rows = [[IntVector(v) if isinstance(v, list) else v for v in row] for row in question["inputs"]]
# It stops only after the step that passes its limit.
config = PushConfig(step_limit=question["step_limit"] - 1, numeric_magnitude_limit=1e6)
signature = ProgramSignature(
    arity=len(rows[0]), output_stacks=[question["output"]], push_config=config
)
steps = 0


def counted_step(*arguments: Any) -> None:
    global steps
    steps += 1
    PushInterpreter.evaluate_atom(counting, *arguments)


def atom(gene: Any) -> Any:
    if isinstance(gene, list):
        return infer_literal(gene[0], plain.type_library)
    if gene == "close":
        return Closer()
    if gene[2:].isdigit():
        return Input(input_index=int(gene[2:]) - 1)
    return InstructionMeta(name=gene, code_blocks=plain.instruction_set[gene].code_blocks)


def measured(genes: list[Any]) -> tuple[int, float] | None:
    program = Program(code=genome_to_code(Genome(map(atom, genes))), signature=signature)
    before = steps
    try:
        for row in rows:
            counting.run(program, row)
    except PushError:
        return None
    start = time.process_time()
    for row in rows:
        plain.run(program, row)
    return steps - before, time.process_time() - start


counting.evaluate_atom = counted_step
with contextlib.redirect_stderr(io.StringIO()):  # It prints a traceback for each failure.
    answer = [measured(genes) for genes in question["genomes"]]
print(json.dumps(answer))
