"""What each command returns: a sequence of records that also says how complete it is."""

import os
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, overload

from . import _drawing
from ._decoding import decode
from .records import Attractor, Chance, ControlSet, Phenotype, Plan, ScreenRow

if TYPE_CHECKING:
    import pandas

Record = TypeVar("Record")
Row = dict[str, object]


@dataclass(frozen=True)
class Output:
    """All that a command gave."""

    json: dict[str, Any]
    warnings: tuple[str, ...]
    report: str | None = None


class Result(Sequence[Record]):
    """`json` is the tool's whole answer, and `warnings` are its warnings."""

    def __init__(self, output: Output, kind: type[Record], field: str) -> None:
        self.json = output.json
        self.warnings = output.warnings
        self.genes: tuple[str, ...] = tuple(output.json["genes"])
        self._report = output.report
        self._records = tuple(decode(kind, fields) for fields in output.json[field])

    @overload
    def __getitem__(self, index: int) -> Record: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Record]: ...

    def __getitem__(self, index: int | slice) -> Record | Sequence[Record]:
        return self._records[index]

    def __len__(self) -> int:
        return len(self._records)

    def __repr__(self) -> str:
        rows = [f"  {self._row(record)}" for record in self[:_drawing.MOST_ROWS]]
        return "\n".join([f"{type(self).__name__} ({len(self)})", *rows, *(f"warning: {text}" for text in self.warnings)])

    def to_pandas(self) -> "pandas.DataFrame":
        """One row a record. This needs pandas."""
        import pandas
        return pandas.DataFrame([self._row(record) for record in self])

    @abstractmethod
    def _row(self, record: Record) -> Row: ...


class Reported(Result[Record]):
    """A result that the tool draws itself."""

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Writes the page that a notebook shows, as one file that needs no network."""
        Path(path).write_text(self._report or "", encoding="utf-8", newline="")

    def _repr_html_(self) -> str:
        return _drawing.page(self._report or "")


class Attractors(Result[Attractor]):
    """The cell types. `complete` is true only where it is proved that there are no others."""

    def __init__(self, output: Output) -> None:
        super().__init__(output, Attractor, "attractors")
        self.complete: bool = output.json["complete"]
        self.cut_short: bool = output.json["cut_short"]

    def _row(self, record: Attractor) -> Row:
        row: Row = {"id": record.id, "basin": record.basin, "size": record.size, "proved": record.proved}
        return row | {f"{gene} (gene)" if gene in row else gene: level for gene, level in zip(self.genes, record.pattern)}

    def _repr_html_(self) -> str:
        rows = [self._row(record) for record in self]
        return _drawing.table(rows, _caption(self.complete), shaded=set(self.genes) - {"id", "basin", "size", "proved"})


class Phenotypes(Result[Phenotype]):
    """The cell types, grouped by markers. `complete` is true only where it is proved that there are no other attractors."""

    def __init__(self, output: Output) -> None:
        super().__init__(output, Phenotype, "phenotypes")
        self.complete: bool = output.json["complete"]

    def _row(self, record: Phenotype) -> Row:
        return {"markers": _markers(record.markers), "basin": record.basin, "attractors": len(record.attractors), "proved": record.proved}

    def _repr_html_(self) -> str:
        return _drawing.table([self._row(record) for record in self], _caption(self.complete))


class Plans(Reported[Plan]):
    """One plan for each source. `sources_complete` is false where the sources are a sample."""

    def __init__(self, output: Output) -> None:
        super().__init__(output, Plan, "plans")
        self.sources_complete: bool = output.json["sources_complete"]

    def _row(self, record: Plan) -> Row:
        return {
            "source": record.source_id or record.source, "verdict": record.verdict, "guaranteed": record.guaranteed, **_chance(record.success),
            "mean_length": record.mean_length, "first_step": _markers(record.steps[0].set) if record.steps else None,
            "steps": len(record.steps), "caveats": " ".join(record.caveats), "advice": record.advice,
        }


class Controls(Reported[ControlSet]):
    """The minimal guaranteed sets. Where there is none, `nearest` has those with the best chance."""

    def __init__(self, output: Output) -> None:
        super().__init__(output, ControlSet, "controls")
        self.complete: bool = output.json["complete"]
        self.nearest = tuple(decode(ControlSet, fields) for fields in output.json["nearest"])

    def _row(self, record: ControlSet) -> Row:
        return {"set": _markers(record.set), "guaranteed": record.guaranteed, **_chance(record.success), "cost": record.cost}


class Screen(Reported[ScreenRow]):
    """Every set that was tried, best first. `complete` is false where the screen was stopped early."""

    def __init__(self, output: Output) -> None:
        super().__init__(output, ScreenRow, "rows")
        self.complete: bool = output.json["complete"]
        self.untreated = decode(Chance, output.json["untreated"])

    def _row(self, record: ScreenRow) -> Row:
        row: Row = {"set": _markers(record.set), **_chance(record.success), "synergy": record.synergy, "unsettled": record.unsettled}
        return row | {f"mean {name}": mean for name, mean in record.readouts.items()}


def _caption(complete: bool) -> str:
    others = "It is proved that there are no other attractors." if complete else "There may be other attractors."
    return f"{others} Basins are estimated; * oscillates."


def _markers(values: Mapping[str, int | None]) -> str:
    return ",".join(f"{gene}={'*' if level is None else level}" for gene, level in values.items())


def _chance(chance: Chance) -> Row:
    return {"success": chance.estimate, "low": chance.low, "high": chance.high}
