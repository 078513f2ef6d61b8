"""Code pages that jsmh never chooses by itself, but that the bytes of a file could be meant in."""

import re
import unicodedata
from contextlib import suppress

_ALPHABETS = {
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
"""The letters of each language that shares a Latin code page."""
_SCRIPTS = {
    "cp932": ("HIRAGANA", "KATAKANA", "CJK"),
    "cp1251": ("CYRILLIC", "NUMERO"),
    "cp1253": ("GREEK",),
    "cp1255": ("HEBREW",),
    "cp1256": ("ARABIC",),
    "euc_kr": ("HANGUL",),
    "euc_jp": ("HIRAGANA", "KATAKANA"),
}
_IN_LATIN_WORD = re.compile("[a-z][^\0-\x7f]|[^\0-\x7f][a-z]")


def rival_code_page(sample: str, chosen: str) -> str | None:
    """Name another code page under which the bytes make text in one language, if there is one.

    `sample` is some of the text as the `chosen` one gives it.
    """
    part = sample.encode(chosen)
    for encoding, alphabets in _ALPHABETS.items():
        text = _decoded(part, encoding)
        letters = {letter for letter in text if not letter.isascii()}
        fits = any(letters <= {*alphabet, *alphabet.upper()} for alphabet in alphabets)
        if fits and text != sample and _IN_LATIN_WORD.search(text):
            return encoding
    for encoding, scripts in _SCRIPTS.items():
        text = _decoded(part, encoding)
        names = {unicodedata.name(letter, "") for letter in set(text) if not letter.isascii()}
        if (
            names
            and all(name.startswith(scripts) for name in names)
            and not _IN_LATIN_WORD.search(text)
        ):
            return encoding
    return None


def _decoded(data: bytes, encoding: str) -> str:
    with suppress(UnicodeDecodeError):
        return data.decode(encoding)
    return ""
