"""Files as people keep them give the right routes, or a message that names the cause."""

import csv
from pathlib import Path

import pytest

from jsmh import InputError, read
from tests.formats.samples import refusal, saved
from tests.formats.tables.routes import routes_of

FILES = Path(__file__).parents[1] / "cases/files"
with (FILES / "expected.csv").open(encoding="utf-8") as table:
    EXPECTED = {
        name: (flags, routes, says) for name, flags, routes, says in [*csv.reader(table)][1:]
    }

# The table says in prose what a message must say. These are the words that say it.
REFUSALS = {
    "uneven-pairs.txt": ["read as OR-Library", "give --format orlib"],
    "two-instances.txt": ["holds 2 instances"],
    "foreign-instance.json": ["not in jsmh's format"],
    "formulas-left-at-zero.xlsx": ["cell C3", "not calculated", "Ctrl+Shift+F9"],
    "formula-without-value.xlsx": ["cell D2", "not calculated", "Ctrl+Shift+F9"],
    "clock-under-minutes.xlsx": ["cell C3", "4:30 can be read two ways"],
    "per-piece-no-quantity.csv": ["a time for each piece, which needs a quantity"],
    "release-as-time-of-day.csv": ["cell D3", "10:30 may be a time of day", "--plan-start"],
}
SETTLED_BY = {"uneven-pairs.txt": {"format": "orlib"}, "cyrillic.csv": {"encoding": "cp1251"}}


def in_any_order(routes):
    """Alternatives have no order."""
    jobs = (job.split(": ") for job in routes.split("; "))
    return [(name, [{*step.split("|")} for step in route.split(" > ")]) for name, route in jobs]


@pytest.mark.parametrize("name", [n for n in EXPECTED if n not in REFUSALS or n in SETTLED_BY])
def test_routes(name):
    flags, routes, _ = EXPECTED[name]
    travel = {"travel": FILES / flags.removeprefix("--travel ")} if flags else {}
    shop = read(FILES / name, **travel, **SETTLED_BY.get(name, {}))
    assert in_any_order(routes_of(shop)) == in_any_order(routes)


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals(name):
    assert EXPECTED[name][2], "this file has no message in place of its routes"
    with pytest.raises(InputError) as error:
        read(FILES / name)
    assert [words for words in [name, *REFUSALS[name]] if words not in str(error.value)] == []


def test_a_code_page_in_doubt_is_shown_with_the_flag_that_settles_it(caplog):
    read(FILES / "cyrillic.csv")
    assert "the encoding is unclear" in caplog.text
    assert "--encoding (cp1251 gives 'Вал Пила" in caplog.text


def test_a_bare_matrix_has_the_station_first():
    transport = read(FILES / "bare-matrix.fjs", travel=FILES / "bare-matrix.travel.txt").transport
    assert (transport.station, transport.locations) == ("LU", ("LU", "M1", "M2", "M3"))
    assert transport.loaded[:2] == ((0, 3, 5, 7), (4, 0, 2, 6))


PAIRS = "J1: M2 14 > M1 9 > M3 21; J2: M3 8 > M2 17 > M1 11"
TIMES, MACHINES = "14 9 21\n8 17 11\n", "2 1 3\n3 2 1\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("shop.csv", "2,3,,,,\r\n1,14,0,9,2,21\r\n2,8,1,17,0,11\r\n"),
        ("shop.txt", "Two jobs\n2; 3\n1; 14; 0; 9; 2; 21\n2; 8; 1; 17; 0; 11\n"),
        ("shop.txt", "2 3\n1,14 0,9 2,21\n2,8 1,17 0,11\n"),
        ("shop.txt", "2 3\n1, 14, 0, 9, 2, 21\n2, 8, 1, 17, 0, 11\n"),
        ("shop.txt", f"2 3\nMachine order:\n{MACHINES}Processing times:\n{TIMES}"),
        ("shop.txt", f"2 3\n# routes\n{MACHINES}# durations\n{TIMES}"),
        ("shop.txt", f"2 3\n# times on each machine\n{TIMES}# machines\n{MACHINES}"),
    ],
)
def test_listings_as_people_save_them(tmp_path, name, text):
    assert routes_of(read(saved(tmp_path, text, name))) == PAIRS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"2 3\n{MACHINES}{TIMES}", "line 4: the two matrices look swapped"),
        ("2 3\n2 1 3\n3 2 1\n1 1 2\n3 3 1\n", "the two matrices look swapped"),
        ("1 2\n0 4 1 6\n1 2\n1 3 0 8\n", "the file holds 2 instances"),
        ("1 2\n0 4,5 1 6\n", "write decimals with a point"),
        ('{"num_jobs": 2, "durations": [[1, 2]]}', "not in jsmh's format"),
        ('{"operations": [{"job": "A", "start": 0}]}', "this is a schedule"),
        ('{"jobs": [[[0, 3], [1, 2]]]}', "not in jsmh's format"),
    ],
)
def test_a_message_names_the_right_cause(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


NAMES = {
    "cp1250": ["Piła", "Frézka č. 2", "Szlifierka główna", "Fűrész", "Maşină", "Bušilica čelik"],
    "cp1251": ["Вал", "Пила", "ТОКАРНЫЙ", "Цех №1", "Станок ЧПУ"],
    "koi8_r": ["Пила", "токарный"],
    "cp866": ["Пила", "Токарный"],
    "cp1253": ["Τόρνος", "ΦΡΕΖΑ"],
    "cp1254": ["Taşlama", "Kalıp", "Dişli"],
    "cp1255": ["מחרטה", "מסור"],
    "cp1256": ["مخرطة"],
    "cp1257": ["Pjūklas", "Staklės"],
    "cp874": ["เครื่องกลึง"],
    "cp932": ["旋盤", "フライス", "研削盤"],
    "euc_jp": ["旋盤", "フライス"],
    "euc_kr": ["선반", "밀링"],
    "big5": ["車床", "銑床", "磨床"],
    "cp850": ["Säge", "Fräse", "Pièce", "Öl"],
    "mac_roman": ["Säge", "Pièce", "Perçage"],
}


@pytest.mark.parametrize(
    ("encoding", "name"), [(encoding, name) for encoding in NAMES for name in NAMES[encoding]]
)
def test_another_code_page_is_never_garbled_in_silence(tmp_path, caplog, encoding, name):
    path = saved(tmp_path, f"job,machine,time\nA,{name},4\n".encode(encoding), "shop.csv")
    assert read(path, encoding=encoding).machines == (name,)
    try:
        read(path)
    except InputError as error:
        said = str(error)
    else:
        said = caplog.text
    assert "--encoding" in said


@pytest.mark.parametrize(
    ("encoding", "cause"),
    [("klingon", "unknown encoding 'klingon'"), ("utf-8", "byte 18: this is not utf-8 text")],
)
def test_a_wrong_encoding_is_refused(encoding, cause):
    with pytest.raises(InputError, match=cause):
        read(FILES / "cyrillic.csv", encoding=encoding)
