"""A solver and experiment runner for the job shop with material handling.

The names in `__all__` are the public interface. The submodules are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from jsmh.model import (
    InputError,
    Instance,
    Job,
    Operation,
    Result,
    Schedule,
    Sequences,
    Transport,
    Trip,
    Violation,
    check,
)
from jsmh.version import __version__ as __version__

if TYPE_CHECKING:
    from jsmh.experiments.design.generator import generate
    from jsmh.experiments.reporting.figures import plot
    from jsmh.experiments.reporting.means import summarise
    from jsmh.experiments.reporting.paired_tests import compare
    from jsmh.experiments.sweep import sweep
    from jsmh.formats import read, read_schedule, write, write_schedule
    from jsmh.plots import draw_gantt
    from jsmh.replanning import replan
    from jsmh.solvers import evaluator, solve

__all__ = [
    "InputError",
    "Instance",
    "Job",
    "Operation",
    "Result",
    "Schedule",
    "Sequences",
    "Transport",
    "Trip",
    "Violation",
    "check",
    "compare",
    "draw_gantt",
    "evaluator",
    "generate",
    "plot",
    "read",
    "read_schedule",
    "replan",
    "solve",
    "summarise",
    "sweep",
    "write",
    "write_schedule",
]

# These bring in numba, pandas or matplotlib, which `jsmh --help` should not wait for.
_IMPORTED_ON_USE = {
    "compare": "experiments.reporting.paired_tests",
    "draw_gantt": "plots",
    "evaluator": "solvers",
    "generate": "experiments.design.generator",
    "plot": "experiments.reporting.figures",
    "read": "formats",
    "read_schedule": "formats",
    "replan": "replanning",
    "solve": "solvers",
    "summarise": "experiments.reporting.means",
    "sweep": "experiments.sweep",
    "write": "formats",
    "write_schedule": "formats",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _IMPORTED_ON_USE:
            raise AttributeError(f"module 'jsmh' has no attribute {name!r}")
        return getattr(import_module(f"jsmh.{_IMPORTED_ON_USE[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
