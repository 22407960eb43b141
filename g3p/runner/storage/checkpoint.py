"""A run's state between two generations, as a NumPy archive with no pickle in it."""

import io
import warnings
import zipfile
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from g3p._core.arrays import Indices, NamedArrays
from g3p._core.stored_files import decode, encode, reading, replace, require_types
from g3p.errors import G3PWarning, InputError
from g3p.evolution.loop import Evolution, State, Tally
from g3p.registry.specs import strategy_name
from g3p.registry.strategy_state import UnsaveableError, restore, snapshot
from g3p.runner.storage.folder import RUN
from g3p.runner.storage.history import History

CHECKPOINT = "checkpoint.npz"
_STATE = "state.json"
_PROGRAMS = ("population", "solution", "champion")
_STRATEGIES = ("sampler", "selector")
_ADVICE = f" Delete {CHECKPOINT} to resume from generation 0, which gives the same result."


class Checkpoints:
    """Saves an evolution and its history in a folder, and brings both back."""

    def __init__(self, evolution: Evolution[Any], folder: Path) -> None:
        self.evolution, self.path = evolution, folder / CHECKPOINT
        self.history = History(folder)
        self._warned = False
        with reading(folder / RUN):
            self._settings = decode((folder / RUN).read_bytes(), folder / RUN)["settings"]

    def save(self) -> None:
        """Write the history and then the checkpoint, so the history is never behind it."""
        positions = self.history.flush()
        strategies = self._strategies()
        if strategies is None:
            return
        state = self.evolution.state
        arrays = {
            "case_order": state.case_order,
            "ranking": state.ranking,
            "parents": state.parents,
        }
        for name in _PROGRAMS:
            if getattr(state, name) is not None:
                packed = self.evolution.representation.pack(getattr(state, name))
                arrays |= {f"{name}/{key}": array for key, array in packed.items()}
        for number, program in enumerate(state.archive.programs):
            packed = self.evolution.representation.pack(program)
            arrays |= {f"archive/{number}/{key}": array for key, array in packed.items()}
        record = {
            "archive": state.archive.shapes,
            "settings": self._settings,
            "tally": asdict(state.tally),
            "history": positions,
            "strategies": strategies,
        }
        replace(self.path, _archive(encode(record, indent=None), arrays))

    def load(self) -> None:
        """Restore the evolution from the checkpoint. Without one, leave it at its start."""
        if not self.path.exists():
            return
        with reading(self.path, _ADVICE):
            record, arrays = _read_archive(self.path)
            self._require_settings(record["settings"])
            self.evolution.state = self._state(self._tally(record["tally"]), arrays)
            for number, shape in enumerate(record.get("archive", ())):
                program = self.evolution.representation.unpack(_under(f"archive/{number}/", arrays))
                self.evolution.state.archive.add(program, int(shape), self.evolution.archive)
            for kind in () if self.evolution.finished else _STRATEGIES:
                restore(getattr(self.evolution, kind), record["strategies"][kind])
            self.history.rewind(record["history"], _ADVICE)

    def _require_settings(self, saved: dict[str, Any]) -> None:
        """Refuse a checkpoint saved under other settings: no seed would give the mixed run."""
        for name, value in self._settings.items():
            if saved[name] != value:
                raise InputError(
                    f"was saved with {name} {saved[name]!r}, but {RUN} has {value!r}: put that "
                    f"back, or delete {CHECKPOINT} to start from generation 0",
                    self.path,
                )

    def _strategies(self) -> dict[str, Any] | None:
        """Return the strategies' state, or None, with a warning, if one cannot be saved."""
        saved = {}
        for kind in () if self.evolution.finished else _STRATEGIES:
            strategy = getattr(self.evolution, kind)
            try:
                saved[kind] = snapshot(strategy)
            except UnsaveableError as error:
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

    def _tally(self, stored: dict[str, Any]) -> Tally:
        """Read the totals. Those of g3p 0.1 lack the attempts, which follow from the generation."""
        evolution = self.evolution
        if "attempts" not in stored:
            attempts = end = 0
            while evolution.restart and end < stored["generations"]:
                attempts, end = (
                    attempts + 1,
                    end + evolution.schedule[attempts].units * evolution.restart,
                )
            stored = {**stored, "attempts": attempts, "attempt_end": end, "solution_length": 0}
        return Tally(**require_types(Tally, stored))

    def _state(self, tally: Tally, arrays: NamedArrays) -> State[Any]:
        evolution = self.evolution
        cases, size = len(evolution.state.case_order), evolution.size
        population = evolution.representation.unpack(_under("population/", arrays))
        solution, champion = _under("solution/", arrays), _under("champion/", arrays)
        # Compiled code trusts these numbers.
        if len(evolution.representation.sizes(population)) != size:
            raise ValueError("its arrays do not fit the run")
        return State(
            _indices(arrays["case_order"], cases, cases),
            population,
            _indices(arrays["ranking"], evolution.ranked, size),
            _indices(arrays["parents"], size - evolution.elites, size),
            evolution.representation.unpack(solution) if solution else None,
            tally,
            evolution.representation.unpack(champion) if champion else None,
        )


def _under(prefix: str, arrays: NamedArrays) -> NamedArrays:
    return {key.removeprefix(prefix): arrays[key] for key in arrays if key.startswith(prefix)}


def _indices(array: Indices, count: int, limit: int) -> Indices:
    if array.shape != (count,) or not 0 <= array.min() <= array.max() < limit:
        raise ValueError("its arrays do not fit the run")
    return array.astype(np.int64)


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
