"""Bytes to text, for files as Windows and spreadsheets save them.

Unicode announces itself. Windows-1252 and GBK do not, and the only evidence in a shop's file may
be one short name, too little for a statistical detector. So both are tried, and the reading that
looks less like garbage in its own script wins. The user is told if another could be meant.
"""

import codecs
import logging
import re
from contextlib import suppress
from os import PathLike

from jsmh.formats.code_pages import rival_code_page
from jsmh.model import InputError

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""How .xlsx and .xls files begin."""

# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_SAMPLE = 100_000

_LOWER, _UPPER, _SIGNS = "ß-ïñ-öø-üœšž", "À-ÏÑ-ÖØ-ÜŒŠŽ", "\xa0°ºªµ€£§²³½×·–—‘’“”«»®™…"
_ODD_IN_WESTERN = [
    (2, re.compile(f"[^\0-\x7f{_LOWER}{_UPPER}{_SIGNS}]")),
    (2, re.compile(f"[a-z{_LOWER}](?<!ß)[{_UPPER}]|[A-Z{_UPPER}][{_UPPER}][a-z{_LOWER}](?<!ß)")),
    (2, re.compile("(?<![A-Za-z\x80-\uffff])[^\0-\x7f]{2,}(?![a-z])|[^\0-\x7f]{3}")),
    (1, re.compile(r"([^\0-\x7f])(?!\1)[^\0-\x7f]")),
    (3, re.compile(f"(?<![A-Z])[{_LOWER}][A-Z]")),
]
_ODD_IN_CHINESE = [
    (2, re.compile("(?<=[A-Za-z])[^\0-\x7f](?=[A-Za-z])")),
    (1, re.compile("(?<=[a-z])[^\0-\x7f]|[^\0-\x7f](?=[a-z])")),
]
# Phonetic signs, lone accents and rare letters, outside any Latin word.
_STRAY_LETTER = re.compile(
    "(?<![A-Za-z])[\u0121-\u013f\u0180-\u036f\u03d0-\u03ff\u0460-\u05cf](?![A-Za-z])"
)
_BEYOND_CHANCE = re.compile("[^\0-\u07ff]|[^\0-\x7f]{4}|[a-z][à-ÿ]|[à-ÿ][a-z]")


def encode(text: str) -> bytes:
    """Return UTF-8 that `decode` reads back: it has a byte-order mark only where it needs one."""
    return text.encode("utf-8-sig" if _is_gbk_by_chance(text) else "utf-8", "backslashreplace")


def decode(data: bytes, source: str | PathLike[str], encoding: str | None = None) -> str:
    """Return the text of a file, with no byte-order mark and with "\\n" ending its lines.

    `encoding` counts unless the file announces its own.
    """
    if data.startswith(WORKBOOK_MARKS):
        raise InputError("expected a text file, not a workbook or an archive", source=source)
    if announced := _announced(data):
        cause = f"the file begins as {announced} text, but does not go on so"
        text = _decode_as(data, announced, cause, source)
    elif encoding is not None:
        text = _decode_as(
            data, encoding, f"this is not {encoding} text, as --encoding says", source
        )
    else:
        text = _decode_unmarked(data, source)
    if "\0" in text:
        raise InputError("this is not a text file", source=source)
    # DOS ended a file with Ctrl-Z, and some benchmark files are that old.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decode_as(data: bytes, encoding: str, cause: str, source: str | PathLike[str]) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(cause, source=source, place=f"byte {error.start + 1}") from None
    except (LookupError, ValueError):
        cause = f"unknown encoding {encoding!r}; usual ones are cp1250, cp1251, cp932 and utf-8"
        raise InputError(cause, place="--encoding") from None


def _announced(data: bytes) -> str | None:
    """Name the encoding shown by a byte-order mark, or by the zero bytes of UTF-16."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if abs(even - odd) > min(len(data), _SAMPLE) / 8:
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return None


def _decode_unmarked(data: bytes, source: str | PathLike[str]) -> str:
    with suppress(UnicodeDecodeError):
        text = data.decode("utf-8")
        if not _is_gbk_by_chance(text):
            return text
        text = data.decode("gbk")
        _warn(source, "GBK", text)
        return text
    readings = []
    # GB18030 holds all of GBK, and is what Chinese systems save today.
    for encoding, oddness in (("Windows-1252", _western_oddness), ("GB18030", _chinese_oddness)):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            readings.append((oddness(_sample(text)), encoding, text))
    if not readings or b"\0" in data:
        cause = "this is not text in UTF-8, UTF-16, Windows-1252 or GBK; save it as UTF-8, "
        cause += "or name its code page with --encoding"
        raise InputError(cause, source=source)
    (least, encoding, text), *others = sorted(readings, key=lambda reading: reading[0])
    all_odd = least >= max(3, sum(not character.isascii() for character in _sample(text)))
    if all_odd:
        _refuse_damaged_utf8(data, source)
    rival = rival_code_page(_sample(text), encoding)
    is_odd = 10 * least > sum(not character.isascii() for character in _sample(text))
    if rival or is_odd or any(oddness == least for oddness, _, _ in others):
        _warn(source, encoding, text, (rival, data.decode(rival, "replace")) if rival else None)
    return text


def _refuse_damaged_utf8(data: bytes, source: str | PathLike[str]) -> None:
    """One stray byte must not turn all the names of a UTF-8 file into garbage."""
    text = data.decode("utf-8", "replace")
    sample = _sample(text)
    if len(re.findall("[À-ÿ\u4e00-\u9fff]", sample)) >= sample.count("\ufffd"):
        line = text.count("\n", 0, text.find("\ufffd")) + 1
        cause = "a character here is not UTF-8, as the rest of the file is; type it again"
        raise InputError(cause, source=source, place=f"line {line}")


def _is_gbk_by_chance(text: str) -> bool:
    """Tell a few Chinese characters whose GBK is valid UTF-8 too: 铣 would be read as ϳ."""
    if text.isascii() or not _STRAY_LETTER.search(text) or _BEYOND_CHANCE.search(text):
        return False
    return "\ufffd" not in text.encode("utf-8").decode("gb2312", "replace")


def _warn(
    source: str | PathLike[str], encoding: str, text: str, rival: tuple[str, str] | None = None
) -> None:
    other = f" ({rival[0]} gives {_example(rival[1])!r})" if rival else ", such as cp1250"
    logging.getLogger("jsmh").warning(
        f"{source}: the encoding is unclear. It was read as {encoding}, which gives "
        f"{_example(text)!r}. If that is wrong, name the code page with --encoding{other}, "
        "or save the file as UTF-8 with a byte-order mark."
    )


def _example(text: str) -> str:
    """Return the first few words that are not ASCII."""
    words = (word for word in re.split(r"[\s,;]+", _sample(text)) if not word.isascii())
    return " ".join(list(dict.fromkeys(words))[:5])[:60]


def _sample(text: str) -> str:
    """Return the text from just before its first character outside ASCII."""
    first = re.search("[^\0-\x7f]", text)
    at = first.start() if first else 0
    start = max(text.rfind("\n", 0, at) + 1, at - 10)
    return text[start : start + _SAMPLE]


def _western_oddness(text: str) -> int:
    """Count rare signs, capitals inside words, and runs of accented letters."""
    return sum(weight * len(pattern.findall(text)) for weight, pattern in _ODD_IN_WESTERN)


def _chinese_oddness(text: str) -> int:
    """Count characters outside everyday Chinese, and those in the middle of Latin words."""
    codes = [character.encode("gb2312", "ignore") for character in text if character > "\x7f"]
    # GB 2312 has the everyday characters, with the less common ones from 0xD8 on.
    rare = sum(code >= b"\xd8" if code else 2 for code in codes)
    return rare + sum(weight * len(pattern.findall(text)) for weight, pattern in _ODD_IN_CHINESE)
