"""Which genes to switch, in what order, to turn one cell type of a Boolean network into another. Start with `load`."""

from .errors import InputError, NoStrategyError, PbnStacError, PbnStacWarning
from .model import Model, Run, example, load
from .records import Attractor, Chance, ControlSet, Evaluation, Outcome, Phenotype, Plan, ScreenRow, Step
from .results import Attractors, Controls, Phenotypes, Plans, Screen

__all__ = [
    "load", "example", "Model", "Run", "Attractors", "Controls", "Phenotypes", "Plans", "Screen",
    "Attractor", "Chance", "ControlSet", "Evaluation", "Outcome", "Phenotype", "Plan", "ScreenRow", "Step",
    "InputError", "NoStrategyError", "PbnStacError", "PbnStacWarning",
]
