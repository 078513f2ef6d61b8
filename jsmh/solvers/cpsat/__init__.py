"""The exact solver: the shop as a model for OR-Tools' CP-SAT."""

from jsmh.solvers.cpsat.solving import run
from jsmh.solvers.cpsat.variables import NoScheduleError

__all__ = ["NoScheduleError", "run"]
