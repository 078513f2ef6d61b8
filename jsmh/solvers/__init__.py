"""The solvers, behind one `solve`."""

from jsmh.solvers.entry import SolverError, solve
from jsmh.solvers.evaluating import evaluator
from jsmh.solvers.registry import SOLVERS, solver_version, warm_up

__all__ = ["SOLVERS", "SolverError", "evaluator", "solve", "solver_version", "warm_up"]
