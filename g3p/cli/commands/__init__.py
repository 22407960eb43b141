"""Evolve programs from examples, by grammar-guided genetic programming or PushGP."""

# Each is a module here, with `configure(parser)` and `main(arguments)`, or a package with COMMANDS
# of its own. A docstring heads the help. What is slow to import is imported inside `main`.
COMMANDS = {
    "run": "evolve a program, as in `g3p run fizz-buzz`",
    "resume": "finish a run that was stopped",
    "list": "show the problems, systems, samplers and selectors",
    "eval": "show one program's outputs and errors",
    "predict": "print a table with a solution's outputs",
    "grammar": "check a grammar, print its programs, or generate a new one",
    "compare": "compare samplers, selectors or settings over many runs",
    "status": "show how far a study has come, and its table so far",
    "report": "write a page of tables and figures for a run or a study",
}
