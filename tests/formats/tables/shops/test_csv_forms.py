"""CSV files as people save them give the same shop as clean ones."""

import re

import pytest

from jsmh import solve
from jsmh.formats.tables import read_travel
from tests.formats.tables.shop import ROUTING, TRAVEL, grid, read_csv, same_shop, text


def headed(headings):
    return ROUTING.replace("job,step,machine,time", headings)


def each_line(template):
    return lambda table: "".join(template.format(line) + "\n" for line in table.splitlines())


def as_pairs(travel):
    (_, *places), *rows = grid(travel)
    return [[a, b, time] for a, *times in rows for b, time in zip(places, times, strict=True)]


def times_as(show):
    header, *rows = grid(ROUTING)
    return text([header, *([*row[:3], show(row[3])] for row in rows)])


def test_the_clean_tables_have_the_known_optimum(tmp_path):
    assert solve(read_csv(tmp_path), "search").makespan == 41.5


BOTH_TABLES = {
    "clean": lambda t: t,
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "cr": lambda t: t.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "semicolons": lambda t: t.replace(",", ";"),
    "tabs": lambda t: t.replace(",", "\t"),
    "sep line": lambda t: "sep=;\n" + t.replace(",", ";"),
    "sep line for bars": lambda t: "sep=|\n" + t.replace(",", "|"),
    "decimal commas": lambda t: t.replace(",", ";").replace(".", ","),
    "decimal commas in quotes": lambda t: re.sub(r"(\d+)\.(\d)", r'"\1,\2"', t),
    "commas in the title": lambda t: "Cell 4, week 9, draft\n" * 3 + t.replace(",", ";"),
    "title": lambda t: "Gearbox cell\nExported,2026-01-05\n\n" + t,
    "empty rows": each_line("{}\n\n,,,\n  "),
    "a sheetful of empty rows": lambda t: t + ",,,\n" * 2**20,
    "empty first column": each_line(",{}"),
    "empty columns between": lambda t: t.replace(",", ",,"),
    "separators after all but the header": lambda t: t.replace("\n", ",\n").replace(",\n", "\n", 1),
    "stray spaces": lambda t: t.replace(",", " \xa0, "),
    "spaces around quotes": lambda t: re.sub(r"[^,\n]+", r' "\g<0>" ', t),
    "extra column": each_line('{},"a note; with, signs"'),
    "full-width digits": lambda t: t.replace("4", "４"),
}


@pytest.mark.parametrize("form", BOTH_TABLES)
def test_forms_of_both_tables(tmp_path, form):
    change = BOTH_TABLES[form]
    assert read_csv(tmp_path, change(ROUTING), change(TRAVEL)) == same_shop()


@pytest.mark.parametrize(
    ("encoding", "saw"),
    [
        ("utf-8", "Säge 锯"),
        ("utf-8-sig", "Säge 锯"),
        ("utf-16", "Säge 锯"),
        ("cp1252", "Säge"),
        ("gbk", "锯床"),
    ],
)
def test_names_survive_each_encoding(tmp_path, encoding, saw):
    tables = ROUTING.replace("Saw", saw), TRAVEL.replace("Saw", saw)
    shop = read_csv(tmp_path, *tables, encoding=encoding)
    assert shop.machines == (saw, "Lathe", "Mill", "Grinder")
    assert shop.transport.loaded == same_shop().transport.loaded


ROUTINGS = {
    "columns reversed": text(row[::-1] for row in grid(ROUTING)),
    "steps of ten": re.sub(r",(\d),", r",\g<1>0,", ROUTING),
    "steps as Op 010": re.sub(r",(\d),", r",Op 0\g<1>0,", ROUTING),
    "capitals": headed("JOB,Step,MACHINE,Time"),
    "units": headed("Job,Step,Machine,Time (min)"),
    "synonyms": headed("Order,Operation,Work centre,Duration [min]"),
    "numbered headings": headed("Order no.,Op. No,Machine ID,time_min"),
    "Chinese headings": headed("工件,工序,机器,加工时间（分钟）"),
    "row of units": headed("job,step,machine,time\n,,,(min)"),
    "job filled once": re.sub(r"\w+(,[23],)", r"\1", ROUTING),
    "header repeated on page two": ROUTING.replace("Gear,1", "job,step,machine,time\nGear,1"),
    "totals row": ROUTING + "Total,,,88.5\n",
    "h:mm:ss": times_as(lambda time: f"0:{int(time):02}:{int(time % 1 * 60):02}"),
    "unit in each cell": times_as(lambda time: f"{time} min"),
    "machine in another case than in travel": ROUTING.replace("1,Lathe", "1,lathe"),
}


@pytest.mark.parametrize("form", ROUTINGS)
def test_forms_of_the_routing(tmp_path, form):
    assert read_csv(tmp_path, ROUTINGS[form]) == same_shop()


TRAVELS = {
    "empty diagonal": re.sub(r",0(?=[,\n])", ",", TRAVEL),
    "dashed diagonal": re.sub(r",0(?=[,\n])", ",–", TRAVEL),
    "empty corner": TRAVEL.replace("from/to", ""),
    "columns in another order": text([row[0], *row[:0:-1]] for row in grid(TRAVEL)),
    "names on the right": text([*row[1:], row[0]] for row in grid(TRAVEL)),
    "labels on both sides": ",,To\n" + each_line(",{}")(TRAVEL).replace("\n,Dock", "\nFrom,Dock"),
    "footnote": TRAVEL + "measured in May\n",
    "pairs": text([["from", "to", "time"], *as_pairs(TRAVEL)]),
    "pairs with synonyms": text([["Origin", "Destination", "Minutes"], *as_pairs(TRAVEL)]),
}


@pytest.mark.parametrize("form", TRAVELS)
def test_forms_of_the_travel_table(tmp_path, form):
    assert read_csv(tmp_path, travel=TRAVELS[form]) == same_shop()


def test_rows_may_come_in_any_order_where_there_is_a_step(tmp_path):
    header, *rows = grid(ROUTING)
    shop = read_csv(tmp_path, text([header, *sorted(rows, key=lambda row: row[3])]))
    routes = {job.name: job.operations for job in shop.jobs}
    assert routes == {job.name: job.operations for job in same_shop().jobs}


@pytest.mark.parametrize(
    "routing",
    [
        "job,machine,time\nA,Saw,1\nB,Mill,3\nA,Mill,2",
        "job,machine,time\nA,Saw,1\n,Mill,2\nB,Mill,3",
        "job,operation,machine,time\nA,Cut,Saw,1\nA,Bore,Mill,2\nB,Bore,Mill,3",
    ],
)
def test_row_order_counts_without_a_step(tmp_path, routing):
    shop = read_csv(tmp_path, routing, travel=None)
    assert [job.operations for job in shop.jobs] == [({"Saw": 1}, {"Mill": 2}), ({"Mill": 3},)]


def test_a_release_may_stand_on_one_row_or_all(tmp_path):
    routing = "job,machine,time,release\nA,Saw,1,5\nA,Mill,1,\nB,Saw,1,2\nB,Mill,1,2\nC,Saw,1,"
    assert [job.release for job in read_csv(tmp_path, routing).jobs] == [5, 2, 0]


@pytest.mark.parametrize(
    "travel",
    [
        ",A,B,C\nA,0,1,2\nB,,0,3\nC,,,0",
        ",A,B,C\nA,-,-,-\nB,1,-,-\nC,2,3,-",
        ",A,B,C\nA\nB,1\nC,2,3",
        ",B,C\nA,1,2\nB,,3",
        ",A,B\nB,1\nC,2,3",
        "from,to,time\nA,B,1\nA,C,2\nC,B,3",
    ],
)
def test_one_triangle_means_symmetric_times(tmp_path, travel):
    (tmp_path / "travel.csv").write_text(travel, encoding="utf-8")
    transport = read_travel(tmp_path / "travel.csv", places=["A", "B", "C"])
    assert transport.loaded == ((0, 1, 2), (1, 0, 3), (2, 3, 0))


def test_places_may_be_numbers(tmp_path):
    shop = read_csv(tmp_path, "job,machine,time\n007,1,4\n007,2,5", ",1,2\n1,0,2\n2,1,0")
    assert shop.jobs[0].name == "007"
    assert shop.transport.loaded == ((0, 2), (1, 0))


def test_empty_times_are_matched_by_name(tmp_path):
    routing, loaded = "job,machine,time\nJ,A,1\nJ,B,1", ",A,B\nA,0,5\nB,6,0"
    shop = read_csv(tmp_path, routing, loaded, empty=",B,A\nB,0,2\nA,1,0")
    assert shop.transport.empty == ((0, 1), (2, 0))


@pytest.mark.parametrize("top", ["from/to (s)", "Travel times in seconds\nfrom/to"])
def test_travel_in_seconds_comes_back_in_the_routings_minutes(tmp_path, top):
    header, *rows = grid(TRAVEL)
    seconds = text([header, *([place, *(60 * time for time in row)] for place, *row in rows)])
    routing = headed("job,step,machine,time (min)")
    assert read_csv(tmp_path, routing, seconds.replace("from/to", top)) == same_shop()


@pytest.mark.parametrize(
    ("heading", "typed", "time"),
    [
        ("time", "1:30", 90),
        ("time (h)", "1:30", 1.5),
        ("time (h:mm)", "1:30", 90),
        ("time (mm:ss)", "1:30", 1.5),
        ("time (min)", "1.5 h", 90),
        ("time", "1.250", 1.25),
        ("time", '"1,250.5"', 1250.5),
        ("time", '"0,125"', 0.125),
        ("time", "1 250", 1250),
        ("time", "1.25E+01", 12.5),
        ("time", "0.30000000000000004", 0.3),
    ],
)
def test_spellings_of_a_time(tmp_path, heading, typed, time):
    shop = read_csv(tmp_path, f"job,machine,{heading}\nA,Saw,{typed}", travel=None)
    assert shop.jobs[0].operations == ({"Saw": time},)


@pytest.mark.parametrize(("other", "time"), [("2,5", 1.25), ("2.5", 1250)])
def test_other_numbers_settle_a_comma(tmp_path, other, time):
    shop = read_csv(tmp_path, f"job;machine;time\nA;Saw;1,250\nB;Saw;{other}", travel=None)
    assert shop.jobs[0].operations == ({"Saw": time},)
