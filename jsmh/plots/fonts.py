"""Installed fonts for the characters in users' names that matplotlib's own font lacks."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

# Tried first: many fonts hold Chinese characters, but in Japanese or decorative shapes.
_PREFERRED = (
    "Noto Sans CJK SC",
    "Source Han Sans SC",
    "Microsoft YaHei",
    "PingFang SC",
    "Hiragino Sans GB",
    "WenQuanYi Micro Hei",
    "Noto Sans CJK JP",
    "SimHei",
)
# These claim every character, and draw a box for each.
_PLACEHOLDERS = ("Last Resort", "LastResort", ".LastResort")


def fallback_families(names: Iterable[str]) -> tuple[str, ...]:
    """Return the font families to try after the usual one. Warn once if some character has none."""
    unusual = {character for name in names if not name.isascii() for character in name}
    with any_weight():
        return _families_with(frozenset(unusual - _covered(unusual, "DejaVu Sans")))


@contextmanager
def any_weight() -> Iterator[None]:
    """Keep matplotlib from logging each font that it has only in a light or a bold weight."""

    def matters(record: logging.LogRecord) -> bool:
        return "Failed to find font weight" not in str(record.msg)

    logger = logging.getLogger(font_manager.__name__)
    logger.addFilter(matters)
    try:
        yield
    finally:
        logger.removeFilter(matters)


@cache
def _families_with(characters: frozenset[str]) -> tuple[str, ...]:
    missing, families = set(characters), []
    candidates = _installed_families()
    while missing and (family := next(candidates, None)):
        if covered := _covered(missing, family):
            families.append(family)
            missing -= covered
    if missing:
        logging.getLogger("jsmh").warning(
            "No installed font has %s, so charts show boxes in their place. Install one that does, "
            "such as Noto Sans CJK for Chinese, and draw again.",
            " ".join(sorted(missing)[:5]) + (" and more" if len(missing) > 5 else ""),
        )
    return tuple(families)


def _installed_families() -> Iterator[str]:
    manager = font_manager.fontManager
    # Matplotlib lists the fonts once and keeps the list, so it misses any installed since.
    listed = {entry.fname for entry in manager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - listed):
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    families = {entry.name for entry in manager.ttflist}
    yield from (family for family in _PREFERRED if family in families)
    yield from sorted(family for family in families if not family.startswith(_PLACEHOLDERS))


def _covered(characters: set[str], family: str) -> set[str]:
    if not characters:
        return set()
    try:
        font = FT2Font(font_manager.findfont(font_manager.FontProperties(family=[family])))
    except (OSError, RuntimeError):
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}
