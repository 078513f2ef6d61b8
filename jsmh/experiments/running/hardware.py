"""The computer that runs are carried out on."""

import os
import platform
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import ceil
from pathlib import Path

_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


def available_cores() -> int:
    """Count the cores that this process may use: under SLURM or in a container, not all."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *map(ceil, _cpu_quotas())])


def _cpu_quotas() -> Iterator[float]:
    """Yield the quotas, in cores, of this process's Linux control group and those above it."""
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text(encoding="utf-8").splitlines():
            _, controllers, name = line.split(":", 2)
            if controllers and "cpu" not in controllers.split(","):
                continue
            # A container may see its group by the host's name, yet have it mounted as the root.
            group = Path(name.lstrip("/"))
            for folder in (group, *group.parents):
                if quota := _quota(_GROUPS / controllers / folder):
                    yield quota


def _quota(group: Path) -> float | None:
    """Read version 2's one file, or else version 1's two. They say `max` and -1 for no limit."""
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            text = " ".join((group / file).read_text(encoding="utf-8") for file in files)
            allowed, period = map(int, text.split())
            return allowed / period if allowed > 0 else None
    return None


@cache
def describe_host() -> str:
    """Name this computer's processor, cores, memory and system."""
    parts = [_processor(), f"{available_cores()} cores"]
    with suppress(AttributeError, OSError, ValueError):  # Windows has no sysconf
        parts.append(f"{os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 2**30:.0f} GB")
    return ", ".join([*parts, f"{platform.system()} {platform.release()}"])


def _processor() -> str:
    # On Linux, `platform` knows only the architecture.
    with suppress(OSError), Path("/proc/cpuinfo").open(encoding="utf-8") as lines:
        for line in lines:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
