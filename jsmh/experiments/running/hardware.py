"""The computer that runs are carried out on."""

import os
import platform
from contextlib import suppress
from functools import cache
from pathlib import Path


def available_cores() -> int:
    """Count the cores that this process may use, which under SLURM is not all of them."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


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
