"""A model, a trained run, and the questions that can be put to them."""

import dataclasses
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from . import _arguments, _drawing, _process
from ._decoding import decode
from .records import Evaluation
from .results import Attractors, Controls, Output, Phenotypes, Plans, Row, Screen

if TYPE_CHECKING:
    import pandas

FilePath = str | os.PathLike[str]
Markers = str | Mapping[str, int]
Genes = str | Iterable[str]
Perturbation = Literal["instant", "temporary", "permanent"]


def load(path: FilePath, *, set: Markers | None = None, inputs: Literal["free", "off", "on"] | None = None,
         config: Iterable[FilePath] | FilePath | None = None, progress: bool = True) -> "Model":
    """Reads a model file. `set` and `inputs` hold genes in every question, and `progress=False` keeps long work quiet."""
    configs = [config] if isinstance(config, str | os.PathLike) else config or []
    return Model(Path(path).absolute(), {"set": set, "inputs": inputs, "config": [Path(file).absolute() for file in configs]}, progress)


def example(name: str = "myeloid.bnet") -> "Model":
    """Writes the bundled examples into the current folder, and loads one."""
    _process.run(["example"], progress=False)
    return load(name)


class _Subject:
    """What the tool is asked about. Any option of a command is a keyword: `max_steps=5` for `--max-steps 5`, `schedule=True` for a switch."""

    def __init__(self, path: Path, conditions: Mapping[str, object], progress: bool) -> None:
        self.path = path
        self._conditions = conditions
        self._progress = progress

    def plan(self, *, source: Markers | None = None, target: Markers, perturbation: Perturbation | None = None,
             max_genes: int | None = None, forbid: Genes | None = None, **options: object) -> Plans:
        """The protocol from each source to the target. Either is an id, a state or markers."""
        return Plans(self._draw("plan", source=source, target=target, perturbation=perturbation, max_genes=max_genes, forbid=forbid, **options))

    def _run(self, command: str, **options: object) -> Output:
        return Output(*_process.run([command, os.fspath(self.path), *_arguments.of({**self._conditions, **options})], self._progress))

    def _draw(self, command: str, **options: object) -> Output:
        with tempfile.TemporaryDirectory(prefix="pbnstac-") as folder:
            page = Path(str(options.pop("report", None) or Path(folder, "report.html")))
            output = self._run(command, report=page, **options)
            return dataclasses.replace(output, report=page.read_text(encoding="utf-8"))


class Model(_Subject):
    """A model file under one condition. `json` is what `pbnstac check` says of it."""

    def __init__(self, path: Path, conditions: Mapping[str, object], progress: bool) -> None:
        super().__init__(path, conditions, progress)
        self.json = self._run("check").json
        self.format: str = self.json["format"]
        self.genes: tuple[str, ...] = tuple(self.json["genes"])
        self.inputs: tuple[str, ...] = tuple(self.json["inputs"])
        self.labels: dict[str, str] = dict(zip(self.genes, self.json["labels"]))

    def __repr__(self) -> str:
        return f"Model({self.path.name!r}: {self.format}, {len(self.genes)} genes)"

    def attractors(self, **options: object) -> Attractors:
        """The cell types, with their basins."""
        return Attractors(self._run("attractors", **options))

    def phenotypes(self, by: Genes, **options: object) -> Phenotypes:
        """The cell types, grouped by the levels of these genes."""
        return Phenotypes(self._run("attractors", by=by, **options))

    def controls(self, *, target: Markers, source: Markers | None = None, perturbation: Perturbation | None = None,
                 max_genes: int | None = None, forbid: Genes | None = None, **options: object) -> Controls:
        """Every minimal set of held genes that is guaranteed to give the target."""
        return Controls(self._draw(
            "controls", source=source, target=target, perturbation=perturbation, max_genes=max_genes, forbid=forbid, **options))

    def screen(self, *, target: Markers, source: Markers | None = None, max_genes: int | None = None, cells: int | None = None,
               readout: Genes | None = None, forbid: Genes | None = None, **options: object) -> Screen:
        """Tries every set of held genes on simulated cells, and ranks the sets."""
        return Screen(self._draw(
            "screen", source=source, target=target, max_genes=max_genes, cells=cells, readout=readout, forbid=forbid, **options))

    def train(self, *, out: FilePath | None = None, time: float | str | None = None, **options: object) -> "Run":
        """Trains a network and writes a run folder. This needs the extra: pip install "pbnstac[train]"."""
        return Run(self._run("train", out=out, time=time, **options), self._progress)


class Run(_Subject):
    """A run folder, and how its two agents did: the refined strategy, and the network alone."""

    def __init__(self, output: Output, progress: bool) -> None:
        super().__init__(Path(output.json["run"]).absolute(), {}, progress)
        self.json = output.json
        self.finished: bool = output.json["finished"]
        self.refined = decode(Evaluation, output.json["refined"])
        self.network = decode(Evaluation, output.json["network"])

    def __repr__(self) -> str:
        return f"Run({os.fspath(self.path)!r}, refined={self.refined}, network={self.network})"

    def save_report(self, path: FilePath) -> None:
        """Writes the run's report, with its training curves."""
        self._run("report", out=path)

    def to_pandas(self) -> "pandas.DataFrame":
        """One row an agent. This needs pandas."""
        import pandas
        return pandas.DataFrame(self._rows())

    def _repr_html_(self) -> str:
        return _drawing.table(self._rows(), f"{self.path.name}: {'finished' if self.finished else 'stopped early'}. Estimated from fresh runs.")

    def _rows(self) -> list[Row]:
        return [{"agent": name, **dataclasses.asdict(agent)} for name, agent in [("refined", self.refined), ("network", self.network)]]
