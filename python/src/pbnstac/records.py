"""The plain objects in results. Their fields are those of the tool's JSON, which docs/commands.md describes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Chance:
    """An estimate with its 95% interval."""

    estimate: float
    low: float
    high: float
    runs: int


@dataclass(frozen=True)
class Attractor:
    """A cell type. Its pattern has one character a gene, with * for those that oscillate."""

    id: str
    pattern: str
    proved: bool
    may_be_transient: bool
    size: int | None
    basin: float
    states: tuple[str, ...]
    pseudo_states: tuple[str, ...]


@dataclass(frozen=True)
class Phenotype:
    """The attractors that agree on some markers. A marker that oscillates is None."""

    markers: dict[str, int | None]
    proved: bool
    attractors: tuple[str, ...]
    basin: float


@dataclass(frozen=True)
class Outcome:
    """Where a step may leave the cell."""

    state: str
    id: str | None
    probability: float
    target: bool
    next_step: int | None


@dataclass(frozen=True)
class Step:
    """One intervention: `set` gives its genes and their values."""

    state: str
    id: str | None
    perturbation: str
    set: dict[str, int]
    wait_for: dict[str, int]
    measure: tuple[str, ...]
    watch: tuple[str, ...]
    exact: bool
    samples: int | None
    outcomes: tuple[Outcome, ...]


@dataclass(frozen=True)
class Plan:
    """The protocol for one source. Only `guaranteed` is a proof; `caveats` names the estimates that the rest relies on."""

    source: str
    source_id: str | None
    verdict: str
    guaranteed: bool
    success: Chance
    mean_length: float | None
    length_95: int | None
    mean_flips: float | None
    lower_bound: int | None
    shortest: bool
    schedule: bool
    caveats: tuple[str, ...]
    advice: str | None
    starting_steps: int
    steps: tuple[Step, ...]
    without: tuple[str, ...]
    alternatives: "tuple[Plan, ...]"


@dataclass(frozen=True)
class ControlSet:
    """Genes to hold, with their values."""

    set: dict[str, int]
    guaranteed: bool
    success: Chance
    cost: float


@dataclass(frozen=True)
class ScreenRow:
    """What one set of held genes did to the simulated cells."""

    set: dict[str, int]
    success: Chance
    readouts: dict[str, float]
    readout_errors: dict[str, float]
    synergy: float | None
    synergy_error: float | None
    oscillating: float
    unsettled: float
    remeasured: bool


@dataclass(frozen=True)
class Evaluation:
    """How an agent did in fresh runs. `failure_rate` counts unreachable pairs as failures."""

    pairs: int
    runs: int
    mean_length: float | None
    mean_flips: float | None
    failure_rate: float | None
    reachable_pairs: int
    reachable_failure_rate: float | None
