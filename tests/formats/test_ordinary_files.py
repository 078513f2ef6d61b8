"""Files as people keep them give the right routes, or a message that names the cause."""

import csv
from pathlib import Path

import pytest

from jsmh import InputError, read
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
