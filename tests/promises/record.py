"""Have a release write the files that every later one must go on accepting. See README.md.

This script runs under the release's own Python, so it uses only g3p's public interface.
"""

import argparse
import contextlib
import dataclasses
import hashlib
import inspect
import io
import json
import os
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from importlib import import_module
from pathlib import Path
from unittest import mock

import g3p
from g3p.cli import main as g3p_main

PARCELS = "--train parcels.csv --holdout 0.25"
ACCOUNTS = "--train accounts.csv --grammar accounts.bnf --helpers digits.py"
TICKETS = "--train tickets.csv --grammar pattern.bnf --evaluator matching.py"
PUSH = "--system push --train parcels.csv --max-init-length 20"
PAPER = f"{PARCELS} --grammar parcels.bnf --preset paper --max-depth 8 --max-init-depth 5"
PLUGINS = "--plugin remembering.py --sampler least-used --selector in-turn"

FINISHED = {
    "built-in": "small-or-large --population 30 --generations 5",
    "generated-grammar": f"{PARCELS} --population 200 --generations 60",
    "helpers": f"{ACCOUNTS} --population 100 --generations 20",
    "evaluator": f"{TICKETS} --population 100 --generations 20",
    "push": f"{PUSH} --population 30 --generations 5",
}
# Each is killed after 7 generations, of at most 16.
STOPPED = {
    "paper-informed": f"{PAPER} --sampler informed:interval=5,parent_rate=0.2",
    "paper-rolling": f"{PAPER} --sampler rolling --selector tournament",
    "paper-plug-in": f"{PAPER} {PLUGINS}",
    "paper-solved-later": f"{ACCOUNTS} --population 100",
    "paper-solved-earlier": f"{ACCOUNTS} --start-from known.txt --keep-going",
    "paper-evaluator": f"{TICKETS} --sampler disjoint --keep-going",
    "tuned-built-in": "small-or-large --preset tuned --sampler adaptive:parent_rate=0.2",
    "tuned-disjoint": f"{PARCELS} --sampler disjoint --restart 3",
    "tuned-plug-in": f"{PARCELS} --plugin mine.py --sampler hardest --selector truncation",
    "push-informed": f"{PUSH} --sampler informed:interval=5,parent_rate=0.2",
    "push-plug-in": f"{PUSH} {PLUGINS}",
}
# Each is killed in the third of its four runs.
STUDIES = {
    "paper": "small-or-large --preset paper --system grammar --system push --max-init-length 20",
    "tuned": f"{PARCELS} --preset tuned --plugin mine.py --selector lexicase truncation",
}
LENGTH = "--population 24 --generations 16 --checkpoint-seconds 0"

# As sitecustomize.py, it reaches a study's workers too. The history is then a generation ahead
# of the checkpoint, as it can be after any crash.
KILLER = """
import os, signal, sys

def kill_before_checkpoint(event, arguments):
    if event == "open" and "checkpoint.npz" in str(arguments[0]) and "w" in str(arguments[1]):
        writes.append(arguments[0])
        if len(writes) > {checkpoints}:
            os.killpg(os.getsid(0), signal.SIGKILL)
            os.kill(os.getpid(), signal.SIGKILL)

writes = []
sys.addaudithook(kill_before_checkpoint)
"""

PUBLIC_MODULES = ("g3p", "g3p.push", "g3p.testing")
COMMANDS = ("run", "resume", "list", "eval", "compare", "report")
COMMANDS += ("grammar check", "grammar sample", "grammar new")
EXAMPLE = re.compile(r'```python\n(.*?)```|^python -c "([^"]*)"$', re.DOTALL | re.MULTILINE)


def outcome(folder):
    """Return a finished run's result, without its time, and its history as lists of lines."""
    result = json.loads((folder / "result.json").read_text("utf-8"))
    del result["seconds"]
    names = ("statistics.csv", "samples.txt")
    return {"result": result, **{name: (folder / name).read_text().splitlines() for name in names}}


def parameters(function):
    """Return each parameter's kind, and its default if it has one, by name and in order."""
    return {
        name: p.kind.name if p.default is p.empty else f"{p.kind.name} = {p.default!r}"
        for name, p in inspect.signature(function).parameters.items()
        if p.kind is not p.VAR_KEYWORD
    }


def flags(command):
    """Return how many values each flag of a command takes, as argparse's `nargs`."""
    show = mock.patch.object(argparse.ArgumentParser, "format_help", autospec=True, return_value="")
    with show as shown, contextlib.redirect_stdout(io.StringIO()), contextlib.suppress(SystemExit):
        g3p_main([*command.split(), "--help"])
    actions = shown.call_args.args[0]._option_string_actions
    return {flag: 1 if action.nargs is None else action.nargs for flag, action in actions.items()}


def interface(settings):
    """Return the public names with their parameters, the settings, the SPECs and the flags."""
    names = {}
    for module in map(import_module, PUBLIC_MODULES):
        for name in module.__all__:
            value = getattr(module, name)
            has_signature = inspect.isfunction(getattr(value, "__init__", None))
            has_signature |= inspect.isfunction(value)
            names[f"{module.__name__}:{name}"] = parameters(value) if has_signature else None
            for method, function in inspect.getmembers(value, inspect.isfunction):
                if inspect.isclass(value) and not method.startswith("_"):
                    names[f"{module.__name__}:{name}.{method}"] = parameters(function)
    plugin = import_module("remembering")
    tiny = {"problem": "gcd", "population": 4, "generations": 1}
    selectors = (*plugin.SELECTORS, *plugin.IDLE)
    specs = {
        "sampler": [g3p.run(**tiny, sampler=spec).sampler for spec in plugin.SAMPLERS],
        "selector": [g3p.run(**tiny, selector=spec).selector for spec in selectors],
    }
    commands = {command: flags(command) for command in COMMANDS}
    return {"names": names, "settings": list(settings), "specs": specs, "flags": commands}


def write_examples(checkout, folder):
    """Save each Python example of the README and the docs as PAGE-NUMBER.py."""
    folder.mkdir()
    for page in [checkout / "README.md", *sorted((checkout / "docs").rglob("*.md"))]:
        for number, (block, line) in enumerate(EXAMPLE.findall(page.read_text("utf-8")), 1):
            (folder / f"{page.stem}-{number}.py").write_text(block or f"{line}\n", "utf-8")


def write_inputs(checkout, folder, examples):
    folder.mkdir()
    for pattern in ("tutorial/parcels.*", "helpers/*.*", "regex/*.*"):
        for path in (checkout / "examples").glob(pattern):
            shutil.copy(path, folder)
    shutil.copy(examples / "plugins-1.py", folder / "mine.py")
    shutil.copy(Path(__file__).with_name("remembering.py"), folder)
    (folder / "known.txt").write_text("res0 = mod(digit_sum(in0), MODULUS)\n")


def execute(command, inputs, out, checkpoints=None):
    """Run g3p in `inputs`. Given `checkpoints`, kill it once it has saved that many."""
    with tempfile.TemporaryDirectory() as site:
        if checkpoints:
            Path(site, "sitecustomize.py").write_text(KILLER.format(checkpoints=checkpoints))
        ended = subprocess.run(
            [sys.executable, "-m", "g3p", *command.split(), "--out", out],
            cwd=inputs,
            env={**os.environ, "PYTHONPATH": site},
            start_new_session=True,  # The killer ends the process group that this starts.
            capture_output=True,
            text=True,
        )
    assert ended.returncode == (-9 if checkpoints else 0), f"{command}\n{ended.stderr}"


def write_runs(target, scratch):
    """Write the folders, and return each one's command and what that gives if undisturbed."""
    inputs, expected = target / "inputs", {}
    for name, options in FINISHED.items():
        name, command = f"finished/{name}", f"run {options} --seed 1"
        execute(command, inputs, target / name)
        expected[name] = {"command": command}
    for name, options in STOPPED.items():
        name, command = f"stopped/{name}", f"run {LENGTH} {options} --seed 1"
        execute(command, inputs, target / name, checkpoints=7)
        execute(command, inputs, scratch / name)
        expected[name] = {"command": command, **outcome(scratch / name)}
    for name, options in STUDIES.items():
        name, command = f"studies/{name}", f"compare {options} {LENGTH} --runs 2 --jobs 1"
        execute(command, inputs, target / name, checkpoints=2 * 16 + 7)
        execute(command, inputs, scratch / name)
        runs = {
            f"{record['configuration']} {record['seed']}": outcome(Path(record["folder"]))
            for record in g3p.load_results(scratch / name)
        }
        expected[name] = {"command": command, "runs": runs}
    return expected


def hide_paths(target, stand_ins):
    """Replace this machine's paths in each run folder, and the digest that covers them."""

    def hidden(content):
        for place, stand_in in stand_ins.items():
            content = content.replace(bytes(place), stand_in.encode())
        return content

    for run in target.rglob("run.json"):
        problem, checkpoint = run.with_name("problem.json"), run.with_name("checkpoint.npz")
        before = problem.read_bytes()
        problem.write_bytes(hidden(before))
        old, new = (hashlib.sha256(text).hexdigest().encode() for text in (before, hidden(before)))
        run.write_bytes(hidden(run.read_bytes()).replace(old, new))
        with zipfile.ZipFile(checkpoint) as archive:
            members = {info: archive.read(info) for info in archive.infolist()}
        if any(hidden(content) != content for content in members.values()):
            with zipfile.ZipFile(checkpoint, "w") as archive:
                for info, content in members.items():
                    archive.writestr(info, hidden(content))


def main(checkout, target):
    target.mkdir()
    write_examples(checkout, target / "examples")
    write_inputs(checkout, target / "inputs", target / "examples")
    with tempfile.TemporaryDirectory() as scratch:
        expected = write_runs(target, Path(scratch))
    settings = json.loads((target / "finished/built-in/run.json").read_text())["settings"]
    for name, content in (("expected.json", expected), ("interface.json", interface(settings))):
        (target / name).write_text(json.dumps(content, indent=1) + "\n")
    result = dataclasses.replace(g3p.resume(target / "finished/built-in"), folder=None)
    (target / "objects.pickle").write_bytes(pickle.dumps([result, g3p.Sandbox(max_loops=7)], 0))
    hide_paths(target, {target: "/recorded", checkout: "/release"})
    for path in filter(Path.is_file, target.rglob("*")):
        for place in (checkout, target):
            assert bytes(place) not in path.read_bytes(), f"{path} names {place}"


if __name__ == "__main__":
    main(*(Path(word).resolve() for word in sys.argv[1:]))
