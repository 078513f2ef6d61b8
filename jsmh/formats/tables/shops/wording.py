"""What a heading says: a name, a unit, and what that unit is per."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from jsmh.formats.tables.cells.units import unit_named
from jsmh.model.clock import SECONDS

_FILLERS = {"no", "nr", "number", "id", "name", "code"}
_MORE_FILLERS = _FILLERS | {"num", "nummer", "numero", "n", "ref", "key", "of", "de", "di", "the"}
_GLUED_FILLER = re.compile(
    r"(?<=...)(id|nr|no|number|nummer|name|code)$|(?<=..)(编号|名称|代码|编码|番号|号|名)$|^номер(?=.)"
)
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W_]+")

_PIECES = (
    "pc pcs pce piece pieces part parts unit units item items ea each u ud un und pz pza pezzo "
    "pezzi pieza piezas unidad unidade peca unite st stk stck stuck stueck stuk szt sztuke ks "
    "component cycle шт штуку деталь 件 个 個 只 개"
)
_PIECE_WORDS = [[word] for word in _PIECES.split()]
_WHOLES = "job order lot batch op operation step task run machine setup los auftrag lote 批"
_NUMBER_WORDS = {"hundred": "100", "thousand": "1000", "dozen": "12"}
_PER = re.compile(
    r"(?:/|每|\b(?:per|pro|je|por|par|na|на|for(?= \d))(?![^\W\d]))\s*"
    r"(\d[\d.,]*|hundred|thousand|dozen)?\s*([^\W\d_]*)\.?"
)
_EACH = re.compile(
    r"\b(?:each|apiece|unitari[oa]|unitaire|jednostkowy|штучное)\b|单件|單件"
    r"|\b(?:for )?(?:a|one|1) (?:piece|part|unit|pc|item)\b"
    r"|\b(?:unit|piece|stuck|stueck|einzel)(?= ?(?:\w+ )?(?:time|zeit))"
)


class Per(NamedTuple):
    """What a time is for: so many of a `thing`, which is "piece" in whatever words."""

    number: float
    thing: str


@lru_cache(maxsize=4096)
def split_heading(text: str) -> tuple[str, str | None]:
    """Return "worktime" and "min" for "Work time (min)", "WorkTimeMin" and the like."""
    words, unit = _words_and_unit(_CAMEL_HUMP.sub(" ", text[:200]))
    return "".join(word for word in words if word not in _FILLERS), unit


@lru_cache(maxsize=4096)
def keys_of(text: str) -> tuple[str, set[str]]:
    """Return a heading's name as it is typed, and what else it may be taken for."""
    exact = "".join(word for word in _words_and_unit(text[:200])[0] if word not in _FILLERS)
    words = _words_and_unit(plain(text))[0]
    loose = "".join(word for word in words if word not in _MORE_FILLERS)
    return exact, {loose, _GLUED_FILLER.sub("", loose)}


def plain(text: str) -> str:
    """Return text in lower case and without accents, with the words of CamelCase apart."""
    letters = unicodedata.normalize("NFKD", _CAMEL_HUMP.sub(" ", text[:200]).replace("_", " "))
    bare = "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f")
    return unicodedata.normalize("NFKC", bare).casefold()


def words_of(text: str) -> list[str]:
    """Return the plain words of a heading."""
    return _WORD.findall(plain(text))


@lru_cache(maxsize=4096)
def split_per(text: str) -> tuple[str, Per | None]:
    """Take "per 100 pieces", "/pc" or "each" out of a heading. "Per batch" means nothing more."""
    words = plain(text)
    for match in _PER.finditer(words):
        number, thing = match.groups("")
        rest = f"{words[: match.start()]} {words[match.end() :]}"
        count = float(_NUMBER_WORDS.get(number) or re.sub(r"\D", "", number) or 1)
        if thing in _PIECES.split() or (number and not thing):
            return rest, Per(count, "piece")
        if thing in _WHOLES.split() and not number:
            return rest, None
        if thing.startswith(tuple(_PIECES.split())) and "每" in match[0]:
            return words.replace(match[0][:2], ""), Per(count, "piece")
        # A slash also parts two names, as in "Time / Dauer", or a name from its unit.
        before = _WORD.findall(words[: match.start()])[-1:]
        is_ratio = not match[0].startswith("/") or any(map(unit_named, before))
        if thing and (is_ratio or (unit_named(thing) in SECONDS and before[:1] in _PIECE_WORDS)):
            return rest, Per(count, unit_named(thing) or thing)
    if each := _EACH.search(words):
        return words.replace(each[0], " "), Per(1, "piece")
    return text, None


def _words_and_unit(text: str) -> tuple[list[str], str | None]:
    text = unicodedata.normalize("NFKC", text).casefold()
    name, *bracketed = re.split(r"[(\[]", text, maxsplit=1)
    words = _WORD.findall(name)
    unit = None
    if remark := " ".join("".join(bracketed).strip(")] ").split()):
        known = (unit_named(word) for word in (remark, *re.split(r"[ /,]", remark)))
        unit = next(filter(None, known), remark)
    if unit_named(unit or ""):
        return words, unit
    if len(words) > 1 and (last := unit_named(words[-1])):
        return words[: -2 if words[-2] in ("in", "en", "em") else -1], last
    return words, (unit_named(words[0]) if len(words) == 1 else None) or unit
