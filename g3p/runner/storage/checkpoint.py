"""A run's state between two generations, as a NumPy archive with no pickle in it."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from g3p._core.arrays import Indices, NamedArrays
from g3p._core.stored_files import decode, encode, reading, replace, require_types
from g3p.errors import G3PWarning, InputError
from g3p.evolution.loop import Evolution
from g3p.evolution.state import State, Tally
from g3p.protocols import Population, Representation
from g3p.registry.decorators import Kind
from g3p.registry.specs import strategy_name
from g3p.registry.strategy_state import UnsaveableError, restore, snapshot
from g3p.runner.storage.folder import RUN
from g3p.runner.storage.history import History

CHECKPOINT = "checkpoint.npz"
_STATE = "state.json"
_PROGRAMS = ("population", "solution", "champion")
_ARRAYS = ("case_order", "ranking", "parents", "ages", "sample")
_ADDED_TO_TALLY = dict.fromkeys(
    ("attempts", "attempt_end", "solution_length", "contender_checks"), 0
)
_ADVICE = f" Delete {CHECKPOINT} to resume from generation 0, which gives the same result."

Strategies: TypeAlias = Mapping[Kind, object]


class Checkpoints:
    """Saves an evolution, its strategies and its history in a folder."""

    def __init__(self, evolution: Evolution[Any], strategies: Strategies, folder: Path) -> None:
        self.evolution, self.path = evolution, folder / CHECKPOINT
        self.history = History(folder)
        self._strategies, self._settings = strategies, _stored_settings(folder)
        self._warned = False

    def save(self) -> None:
        """Write the history and then the checkpoint, so the history is never behind it."""
        positions = self.history.flush()
        strategies = self._snapshots()
        if strategies is None:
            return
        state, representation = self.evolution.state, self.evolution.representation
        arrays = {name: getattr(state, name) for name in _ARRAYS}
        programs = {name: getattr(state, name) for name in _PROGRAMS}
        programs |= {f"archive/{n}": program for n, program in enumerate(state.archive.programs)}
        if state.contenders and hasattr(representation, "join"):
            programs["contenders/0"] = representation.join(state.contenders)
        else:
            programs |= {f"contenders/{n}": program for n, program in enumerate(state.contenders)}
        for name, program in programs.items():
            packed = {} if program is None else representation.pack(program)
            arrays |= {f"{name}/{key}": array for key, array in packed.items()}
        record = {
            "archive": state.archive.shapes,
            "settings": self._settings,
            "tally": asdict(state.tally),
            "history": positions,
            "strategies": strategies,
        }
        replace(self.path, _archive(encode(record, indent=None), arrays))

    def _snapshots(self) -> dict[str, Any] | None:
        """Return the strategies' state, or None, with a warning, if one cannot be saved.

        A finished run needs it only to be continued, so there it may be left empty.
        """
        if self.evolution.state.tally.out_of_budget:
            return {}  # The sampler was stopped halfway.
        saved: dict[str, Any] = {}
        for kind, strategy in self._strategies.items():
            try:
                saved[kind] = snapshot(strategy)
            except UnsaveableError as error:
                if self.evolution.finished:
                    return {}
                if not self._warned:
                    start = "the last checkpoint" if self.path.exists() else "generation 0"
                    warnings.warn(
                        f"{kind} {strategy_name(strategy)} cannot be saved, as {error}. If this "
                        f"run is stopped, it resumes from {start}, to the same result",
                        G3PWarning,
                        stacklevel=1,
                    )
                self._warned = True
                return None
        return saved


class Checkpoint:
    """A folder's checkpoint, read whole. Nothing here changes that folder."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / CHECKPOINT
        with reading(self.path, _ADVICE):
            self._record, self._arrays = _read_archive(self.path)
            self._require_settings(_stored_settings(folder))
            self.can_go_on = bool(self._record["strategies"])

    def restore(self, evolution: Evolution[Any], strategies: Strategies) -> None:
        with reading(self.path, _ADVICE):
            evolution.state = self._state(evolution)
            for kind in strategies if self.can_go_on or not evolution.finished else ():
                restore(strategies[kind], self._record["strategies"][kind])

    def rewind(self, history: History) -> None:
        """Bring a history, in this folder or a new one, to the checkpoint's generation."""
        with reading(self.path, _ADVICE):
            history.rewind(self._record["history"], _ADVICE, self.path.parent)

    def tally(self) -> Tally:
        with reading(self.path, _ADVICE):
            return Tally(**require_types(Tally, _ADDED_TO_TALLY | self._record["tally"]))

    def population(self, representation: Representation[Population]) -> Population:
        with reading(self.path, _ADVICE):
            return representation.unpack(_under("population/", self._arrays))

    def sample(self, cases: int) -> Indices:
        """Return the cases of the last generation. A checkpoint of g3p 0.1 gives them all."""
        with reading(self.path, _ADVICE):
            sample = self._arrays.get("sample", np.arange(cases))
            return _indices(sample, [(len(sample),)], cases)

    def _require_settings(self, stored: dict[str, Any]) -> None:
        """Refuse a checkpoint saved under other settings: no seed would give the mixed run."""
        saved = self._record["settings"]
        for name, value in stored.items():
            if saved[name] != value:
                raise InputError(
                    f"was saved with {name} {saved[name]!r}, but {RUN} has {value!r}: put that "
                    f"back, or delete {CHECKPOINT} to start from generation 0",
                    self.path,
                )

    def _state(self, evolution: Evolution[Any]) -> State[Any]:
        arrays, representation, tally = self._arrays, evolution.representation, self.tally()
        cases, size, children = len(evolution.train), evolution.size, evolution.children
        # g3p 0.1 stored neither attempts nor ages, and both follow from the generation.
        is_old = "attempts" not in self._record["tally"]
        while is_old and evolution.restart and tally.attempt_end < tally.generations:
            tally.attempt_end += evolution.schedule[tally.attempts].units * evolution.restart
            tally.attempts += 1
        length = evolution.schedule[max(0, tally.attempts - 1)].units * evolution.restart
        age = tally.generations - 1 - max(0, tally.attempt_end - length if length else 0)
        population, solution, champion = (
            representation.unpack(packed) if (packed := _under(f"{name}/", arrays)) else None
            for name in _PROGRAMS
        )
        # Compiled code trusts these numbers.
        if population is None or len(representation.sizes(population)) != size:
            raise ValueError("its arrays do not fit the run")
        state = State(
            _indices(arrays["case_order"], [(cases,)], cases),
            population,
            _indices(arrays["ranking"], [(evolution.ranked,)], size),
            _indices(arrays["parents"], [(children,), ((children + 1) // 2, 2)], size),
            solution,
            tally,
            champion,
            ages=_indices(arrays.get("ages", np.full(size, age)), [(size,)], tally.generations),
            sample=self.sample(cases),
        )
        for number, shape in enumerate(self._record.get("archive", ())):
            program = representation.unpack(_under(f"archive/{number}/", arrays))
            state.archive.add(program, int(shape), evolution.archive)
        numbers = {int(key.split("/")[1]) for key in arrays if key.startswith("contenders/")}
        for number in sorted(numbers):
            batch = representation.unpack(_under(f"contenders/{number}/", arrays))
            rows = range(len(representation.sizes(batch)))
            state.contenders += [representation.take(batch, row) for row in rows]
        return state


def _stored_settings(folder: Path) -> dict[str, Any]:
    with reading(folder / RUN):
        settings: dict[str, Any] = decode((folder / RUN).read_bytes(), folder / RUN)["settings"]
    return settings


def _under(prefix: str, arrays: NamedArrays) -> NamedArrays:
    return {key.removeprefix(prefix): arrays[key] for key in arrays if key.startswith(prefix)}


def _indices(array: Indices, shapes: list[tuple[int, ...]], limit: int) -> Indices:
    if array.shape not in shapes or not 0 <= array.min() <= array.max() < limit:
        raise ValueError("its arrays do not fit the run")
    return array.astype(np.int64, order="C")


def _archive(record: bytes, arrays: NamedArrays) -> bytes:
    """Return what `np.savez_compressed` would write, but at the quickest compression."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_STATE, record)
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return content.getvalue()


def _read_archive(path: Path) -> tuple[dict[str, Any], NamedArrays]:
    try:
        with zipfile.ZipFile(path) as archive:
            record = decode(archive.read(_STATE), path)
            # Reading a member whole makes the archive check its checksum.
            return record, {
                name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)))
                for name in archive.namelist()
                if name != _STATE
            }
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ValueError(error) from None
