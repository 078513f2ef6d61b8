"""A study: methods, and the instances to run them on, generated or the user's own."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any, Self

from jsmh.experiments.design import generator
from jsmh.experiments.design.config import Config
from jsmh.experiments.design.methods import Methods
from jsmh.formats import read
from jsmh.model import InputError, Instance
from jsmh.model.errors import expect
from jsmh.model.limits import MAX_NAME_LENGTH


@dataclass(frozen=True)
class Study:
    """What a sweep runs. Generated instances are made as they are needed."""

    methods: Methods
    instances: Iterable[Instance]
    count: int
    config: dict[str, Any] | None = None
    """The config that gives the same study, if there is one."""

    @classmethod
    def of_config(cls, config: Config) -> Self:
        """Return the study of a config's whole grid."""
        return cls(config, generator.instances(config), generator.count(config), config.resolved())

    @classmethod
    def of_instances(cls, given: Sequence[object], methods: Methods) -> Self:
        """Return a study of instances, or of their files."""
        if not given:
            raise InputError("the list of instances is empty")
        shops = _told_apart([_instance(each, entry) for entry, each in enumerate(given, 1)])
        return cls(methods, shops, len(shops))


def _instance(given: Any, entry: int) -> Instance:
    place = f"instances, entry {entry}"
    expect(given, Instance | str | PathLike, "an Instance or the path of one", place)
    return given if isinstance(given, Instance) else read(given)


def _told_apart(shops: Sequence[Instance]) -> list[Instance]:
    """Runs are paired by the instance's name, fleet and aim, so namesakes are numbered."""
    keys = [(shop.name, shop.vehicles, shop.objective) for shop in shops]
    uses = Counter(keys)
    for name in dict.fromkeys(name for (name, *_), count in uses.items() if count > 1):
        note = f"several instances are named {name!r}: each gets its number in the list"
        logging.getLogger("jsmh").warning(note)
    return [
        replace(shop, name=f"{shop.name} #{entry}"[-MAX_NAME_LENGTH:]) if uses[key] > 1 else shop
        for entry, (shop, key) in enumerate(zip(shops, keys, strict=True), 1)
    ]
