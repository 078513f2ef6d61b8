"""The solvers, behind one `solve`."""

from jsmh.solvers.compiling import warm_up
from jsmh.solvers.entry import SolverError, solve
from jsmh.solvers.evaluating import evaluator
from jsmh.solvers.registry import SOLVERS, solver_version

__all__ = ["SOLVERS", "SolverError", "evaluator", "solve", "solver_version", "warm_up"]
