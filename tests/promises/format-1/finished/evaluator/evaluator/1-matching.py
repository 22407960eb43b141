import re

import g3p


def errors(program, cases):
    try:
        pattern = re.compile(program)
    except re.error as error:
        raise g3p.ProgramError(error) from None
    return [bool(pattern.fullmatch(case.inputs[0])) != case.outputs[0] for case in cases]
