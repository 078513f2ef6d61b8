"""What a results folder records about how it was made."""

import json
import platform
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path

from jsmh.experiments.running.hardware import describe_host
from jsmh.formats.files import write_text
from jsmh.version import __version__

FORMAT = 1
SUFFIX = ".provenance.json"
_PACKAGES = ("numba", "llvmlite", "numpy", "pandas", "scipy", "ortools", "distributed")
"""Those with a say in the results or the running times."""


def write_provenance(
    path: Path, command: str, inputs: Mapping[str, object], hosts: Iterable[str]
) -> None:
    """Record a command with its inputs, the software, and the hosts that its runs ran on."""
    document = {
        "format": FORMAT,
        "command": command,
        "written": datetime.now(UTC).isoformat(timespec="seconds"),
        "python": platform.python_version(),
        "packages": {"jsmh": __version__, **dict(_installed_versions())},
        "hardware": sorted(hosts) or [describe_host()],
        **inputs,
    }
    write_text(path, json.dumps(document, indent=2, ensure_ascii=False) + "\n")


def _installed_versions() -> Iterator[tuple[str, str]]:
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            yield package, metadata.version(package)


def recorded_baselines(table: Path) -> list[str]:
    """Return the baselines of the command that wrote a table, if its record lies beside it."""
    try:
        record = json.loads(table.with_suffix(SUFFIX).read_bytes())
        return list(map(str, record["baselines"]))
    except (OSError, ValueError, LookupError, TypeError):
        return []
