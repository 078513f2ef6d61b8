"""Refusing wrong arguments to `solve` with a message that names them."""

from numbers import Integral, Real

from jsmh.model import InputError, Instance, Result, Schedule

MAX_WORKERS = 1024


def check_instance(instance: object) -> None:
    """Refuse what is no instance."""
    _expect("instance", instance, isinstance(instance, Instance), "an Instance, as from jsmh.read")


def check_kinds(instance: object, solver: object, start_from: object) -> None:
    """Refuse an instance, a solver or a schedule to start from that is something else."""
    check_instance(instance)
    _expect("solver", solver, isinstance(solver, str) or callable(solver), "a name or a function")
    fits = isinstance(start_from, Schedule | Result | None)
    _expect("start_from", start_from, fits, "a Result, or a Schedule as from jsmh.read_schedule")


def check_plan(plan: object) -> None:
    """Refuse what is no schedule."""
    fits = isinstance(plan, Schedule | Result)
    _expect("plan", plan, fits, "a Result, or a Schedule as from jsmh.read_schedule")


def check_settings(
    time_limit: object, iterations: object, seed: object, workers: object, target: object
) -> None:
    """Refuse a limit or a seed that is no number, or out of range."""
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


def _expect(key: str, value: object, fits: bool, expected: str) -> None:
    if not fits:
        raise InputError(f"expected {expected}, not {type(value).__name__}", place=key)
