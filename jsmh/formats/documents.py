"""YAML and JSON files checked against pydantic models, with every fault traced to its line."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from jsmh.formats.faults import combine, quote
from jsmh.formats.files import FilePath
from jsmh.formats.limits import MAX_FAULTS
from jsmh.formats.lines import Keys, find_lines
from jsmh.formats.syntax import parse
from jsmh.model.errors import FieldError, InputError, hint

FORMAT_VERSION = 1

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "bool": "true or false",
    "dict": "keys and their values",
    "finite": "a number",
    "float": "a number",
    "int": "a whole number",
    "list": "a list",
    "model": "keys and their values",
    "string": "text",
    "tuple": "a list",
}


@dataclass
class Document:
    """The content of a file, and the faults found in it so far."""

    data: Any
    source: FilePath | None = None
    text: str = ""
    faults: list[FieldError] = field(default_factory=list)

    @classmethod
    def parse(cls, text: str, source: FilePath, *, max_values: int) -> "Document":
        """Parse YAML or JSON."""
        begins_as_yaml = re.match(r"\s*([\w#-]|$)", text)
        strict_json = Path(source).suffix.lower() == ".json" and not begins_as_yaml
        try:
            data = parse(text, max_values=max_values, strict_json=strict_json)
        except InputError as error:
            raise InputError(error.cause, source=source, place=error.place) from None
        if data is None or data == "":
            raise InputError("the file is empty", source=source)
        return cls(data, source, text)

    def root(self, model: type[Model], newest_format: int = FORMAT_VERSION) -> Model:
        """Return the whole document as a model, or raise its faults."""
        self._check_version(newest_format)
        valid = self.validate(model, self.data)
        if valid is None:
            raise self.error()
        return valid

    def validate(self, model: type[Model], data: object, *keys: str | int) -> Model | None:
        """Return the part of the document at `keys` as a model, or note its faults."""
        try:
            return model.model_validate(data)
        except ValidationError as error:
            for inner, cause, place in _explain(error.errors(include_url=False), model, data):
                self.fault(cause, *keys, *inner, place=_join(_describe(keys), place))
            return None

    def fault(self, cause: str, *keys: str | int, place: str | None = None) -> None:
        """Note a fault. With more than are worth showing, give up on the file."""
        self.faults.append(
            FieldError(cause, *keys, place=_describe(keys) if place is None else place)
        )
        if len(self.faults) > MAX_FAULTS:
            raise self.error()

    @contextmanager
    def noting_faults(self, *keys: str | int) -> Iterator[None]:
        """Note what the model refuses in the part of the document at `keys`."""
        try:
            yield
        except FieldError as error:
            self.fault(error.cause, *keys, *error.keys, place=error.place)

    def error(self) -> InputError:
        """Return the error that tells of every fault noted, in the order of their lines."""
        lines = find_lines(self.text, [fault.keys for fault in self.faults])
        located = []
        for fault in sorted(self.faults, key=lambda fault: lines.get(fault.keys, 0)):
            line = f"line {lines[fault.keys]}" if fault.keys in lines else None
            place = _join(line, fault.place)
            located.append(InputError(fault.cause, source=self.source, place=place or None))
        return combine(located)

    def _check_version(self, newest: int) -> None:
        """Refuse a newer file for what it is, and not for the keys that it adds."""
        version = self.data.get("format") if isinstance(self.data, dict) else None
        known = list(map(str, range(1, newest + 1)))
        if version is None or str(version).removesuffix(".0") in known:
            return
        if re.fullmatch(r"[1-9][0-9.]{0,8}", str(version)):
            cause = f"format {version} is newer than this jsmh reads ({newest}); upgrade it"
        else:
            cause = f"expected {' or '.join(known)}, not {quote(version)}"
        self.fault(cause, "format")
        raise self.error()


def _join(*places: str | None) -> str:
    return ", ".join(filter(None, places))


def _describe(keys: Keys) -> str:
    return ", ".join(f"entry {key + 1}" if isinstance(key, int) else key[:40] for key in keys)


def _explain(
    errors: list[ErrorDetails], model: type[BaseModel], data: object
) -> Iterator[tuple[Keys, str, str]]:
    """Yield the keys, the cause and the place of each faulty value, in the user's terms."""
    by_keys: dict[Keys, ErrorDetails] = {}
    for error in errors:
        by_keys.setdefault(_keys(error, data), error)
    # A union fails once for each of its members. The member that got furthest was meant.
    outer = {keys[:length] for keys in by_keys for length in range(len(keys))}
    misspelt = {
        (keys[:-1], hint(str(keys[-1]), _known_keys(model, keys[:-1])))
        for keys, error in list(by_keys.items())[: 10 * MAX_FAULTS]
        if error["type"] == "extra_forbidden"
    }
    for keys, error in by_keys.items():
        if error["type"] == "extra_forbidden":
            known = _known_keys(model, keys[:-1])
            advice = hint(str(keys[-1]), known) or f" (known keys: {', '.join(known)})"
            yield keys, f"unknown key {quote(keys[-1])}{advice}", _describe(keys[:-1])
        elif error["type"] == "missing":
            if (keys[:-1], hint(str(keys[-1]), [str(keys[-1])])) not in misspelt:
                yield keys[:-1], f"{_describe(keys[-1:])!r} is missing", _describe(keys[:-1])
        elif keys not in outer:
            yield keys, _cause(error), _describe(keys)


def _keys(error: ErrorDetails, data: Any) -> Keys:
    """Return the place of an error, without the names of union members that pydantic puts in."""
    keys = []
    for key in error["loc"]:
        in_mapping = isinstance(data, dict) and key in data
        if in_mapping or (isinstance(data, list) and isinstance(key, int) and key < len(data)):
            keys.append(key)
            data = data[key]
    if error["type"] == "missing":
        keys.append(error["loc"][-1])
    raised = error.get("ctx", {}).get("error")
    return (*keys, *(raised.keys if isinstance(raised, FieldError) else ()))


def _cause(error: ErrorDetails) -> str:
    if raised := error.get("ctx", {}).get("error"):
        return str(raised.cause if isinstance(raised, FieldError) else raised)
    if error["type"] == "string_too_long":
        return f"{quote(error['input'])} is longer than {error['ctx']['max_length']} characters"
    if expected := _EXPECTED.get(error["type"].partition("_")[0]):
        return f"expected {expected}, not {quote(error['input'])}"
    if error["type"] in ("too_short", "too_long"):
        limit = error["ctx"].get("min_length") or error["ctx"]["max_length"]
        bound = "at least" if error["type"] == "too_short" else "at most"
        return f"expected {bound} {limit:,} {'entry' if limit == 1 else 'entries'}"
    return f"{error['msg'].replace('Input should', 'it should')}, not {quote(error['input'])}"


def _known_keys(model: type[BaseModel], keys: Keys) -> list[str]:
    """List the keys that the mapping at `keys` may have."""
    fields = _fields(model)
    for key in keys:
        # An index, or a name that the user chose, leads to the same model as its collection.
        if isinstance(key, str) and key in fields:
            fields = _fields(fields[key])
    return list(fields)


def _fields(annotation: Any) -> dict[str, Any]:
    """Return the keys and types of the models within a type, such as `list[Size] | None`."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = annotation.model_fields.items()
        return {info.alias or name: info.annotation for name, info in fields}
    return {key: kind for part in get_args(annotation) for key, kind in _fields(part).items()}
