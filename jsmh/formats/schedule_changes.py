"""The key `changes` of a schedule file: how a plan differs from the one that it replaces."""

from dataclasses import asdict, replace
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, Field, FiniteFloat, ValidationError

from jsmh.formats.shop_parts import Name
from jsmh.model.changes import Changes, Move
from jsmh.model.limits import MAX_HORIZON
from jsmh.model.times import from_exact

_Value = Annotated[int | FiniteFloat, AfterValidator(from_exact)]


class _MoveEntry(BaseModel):
    job: Name
    step: int
    machine: Name
    after: tuple[Name, int] | None = None
    start: Annotated[_Value, Field(ge=-MAX_HORIZON, le=MAX_HORIZON)]


class _ChangesEntry(BaseModel):
    planned: _Value
    patched: _Value
    added: tuple[Name, ...] = ()
    cancelled: tuple[Name, ...] = ()
    newly_late: tuple[Name, ...] = ()
    on_time_again: tuple[Name, ...] = ()
    moved: tuple[_MoveEntry, ...] = ()


def changes_to_dict(changes: Changes) -> dict[str, Any]:
    """Return the value of the key `changes`."""
    return _ChangesEntry(**asdict(changes)).model_dump(mode="json", exclude_defaults=True)


def read_changes(data: object) -> Changes | None:
    """Return a file's changes. No rule depends on them, so another shape is passed over."""
    try:
        entry = _ChangesEntry.model_validate(data)
    except ValidationError:
        return None
    return replace(Changes(**vars(entry)), moved=tuple(Move(**vars(move)) for move in entry.moved))
