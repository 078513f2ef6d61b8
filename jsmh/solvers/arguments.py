"""Refusing wrong arguments to `solve` with a message that names them."""

from numbers import Integral, Real
from types import NoneType

from jsmh.model import InputError, Instance, Result, Schedule
from jsmh.model.errors import expect

MAX_WORKERS = 1024
_SCHEDULE = "a Result, or a Schedule as from jsmh.read_schedule"


def check_instance(instance: object) -> None:
    """Refuse what is no instance."""
    expect(instance, Instance, "an Instance, as from jsmh.read", "instance")


def check_kinds(instance: object, solver: object, start_from: object) -> None:
    """Refuse an instance, a solver or a schedule to start from that is something else."""
    check_instance(instance)
    if not callable(solver):
        expect(solver, str, "a name or a function", "solver")
    expect(start_from, Schedule | Result | None, _SCHEDULE, "start_from")


def check_plan(plan: object) -> None:
    """Refuse what is no schedule."""
    expect(plan, Schedule | Result, _SCHEDULE, "plan")


def check_settings(
    time_limit: object,
    iterations: object,
    seed: object,
    workers: object,
    target: object,
    on_progress: object,
) -> None:
    """Refuse a limit or a seed that is no number, or out of range."""
    if not callable(on_progress):
        expect(on_progress, NoneType, "a function", "on_progress")
    for key, value, kind, least, most in (
        ("time_limit", 0 if time_limit is None else time_limit, Real, 0, 10**9),
        ("iterations", 0 if iterations is None else iterations, Integral, 0, 10**15),
        ("target", 0 if target is None else target, Real, 0, 10**15),
        ("seed", seed, Integral, 0, 2**63 - 1),
        ("workers", workers, Integral, 1, MAX_WORKERS),
    ):
        if not (isinstance(value, kind) and least <= value <= most):  # type: ignore[operator]
            number = "a whole number" if kind is Integral else "a number"
            raise InputError(
                f"expected {number} from {least} to {most:,}, not {value!r}", place=key
            )
