from dataclasses import replace

import pytest

import jsmh
from jsmh import Instance, Job, Transport
from jsmh.formats.literature import renumber
from jsmh.formats.losses import losses
from tests.formats.samples import CASES, DAT, FJS, ORLIB, saved
from tests.random_shops import random_shop

MACHINES = ["M1", "M2"]
TIMES = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
CLASSIC = Instance(MACHINES, [Job("J1", [{"M1": 3}, {"M2": 4.5}])])
FLEET = Transport(["LU", *MACHINES], TIMES, vehicles=2, station="LU")


def with_fleet(**changes):
    return replace(CLASSIC, transport=replace(FLEET, **changes))


@pytest.mark.parametrize(("name", "text"), [("a.txt", ORLIB), ("a.fjs", FJS), ("a.dat", DAT)])
def test_a_file_comes_back_from_yaml_as_it_was(tmp_path, name, text):
    jsmh.write(jsmh.read(saved(tmp_path, text)), tmp_path / "between.yaml")
    jsmh.write(jsmh.read(tmp_path / "between.yaml"), tmp_path / name)
    assert (tmp_path / name).read_text(encoding="ascii") == text


def test_taillards_layout_is_written_on_request(tmp_path):
    jsmh.write(CLASSIC, tmp_path / "shop.txt", format="taillard")
    assert (tmp_path / "shop.txt").read_text(encoding="ascii").endswith("3 4.5\nMachines\n1 2\n")
    assert jsmh.read(tmp_path / "shop.txt") == CLASSIC


@pytest.mark.parametrize(
    ("shop", "ending", "lost"),
    [
        (with_fleet(), "txt", "the vehicles and their travel times"),
        (with_fleet(), "fjs", "the vehicles and their travel times"),
        (Instance(MACHINES, [Job("J1", [{"M1": 3, "M2": 1}] * 2)]), "txt", "choices of machine"),
        (Instance(MACHINES, [Job("J1", [{"M1": 3}])]), "txt", "as many operations in each job"),
        (Instance(MACHINES, [Job("J1", [{"M1": 3}], 1)]), "fjs", "the release times"),
        (Instance(MACHINES, [Job("Shaft", [{"M1": 3}])]), "fjs", "names such as 'Shaft'"),
        (Instance(["Saw"], [Job("J1", [{"Saw": 3}])]), "fjs", "names such as 'Saw'"),
        (with_fleet(locations=["Dock", *MACHINES], station="Dock"), "dat", "the station 'Dock'"),
        (CLASSIC, "dat", "needs travel times and a station"),
        (with_fleet(station=None), "dat", "needs travel times and a station"),
        (with_fleet(station="M1"), "dat", "the station 'M1'"),
        (with_fleet(vehicles=3), "dat", "the size of the fleet"),
        (with_fleet(start="M1"), "dat", "start at 'M1'"),
        (with_fleet(return_to_station=True), "dat", "the return to the station"),
        (with_fleet(empty=[[0] * 3] * 3), "dat", "the empty travel times"),
        (CLASSIC, "csv", "must end in one of"),
    ],
)
def test_a_loss_is_refused_and_overwrites_nothing(tmp_path, shop, ending, lost):
    path = saved(tmp_path, "precious", f"shop.{ending}")
    with pytest.raises(jsmh.InputError, match=lost):
        jsmh.write(shop, path)
    assert path.read_bytes() == b"precious"


def test_an_order_or_a_spelt_out_default_is_no_loss(tmp_path):
    backwards = [row[::-1] for row in TIMES[::-1]]
    fleet = replace(FLEET, locations=["M2", "M1", "LU"], loaded=backwards, empty=backwards)
    shop = Instance(MACHINES[::-1], CLASSIC.jobs, replace(fleet, start="LU"))
    jsmh.write(shop, tmp_path / "shop.dat")
    assert jsmh.read(tmp_path / "shop.dat") == with_fleet()


def test_meta_is_left_out_with_a_warning(tmp_path, caplog):
    jsmh.write(replace(CLASSIC, meta={"pror": 0}), tmp_path / "shop.fjs")
    assert jsmh.read(tmp_path / "shop.fjs") == CLASSIC
    assert "meta" in caplog.text


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_a_workbook_holds_every_case(tmp_path, case):
    shop = jsmh.read(case)
    jsmh.write(shop, tmp_path / "shop.xlsx")
    assert losses(shop, jsmh.read(tmp_path / "shop.xlsx")) == []


@pytest.mark.parametrize("seed", range(30))
def test_fjsplib_holds_any_shop_that_has_only_its_features(tmp_path, seed):
    shop = renumber(random_shop(seed))
    jobs = [replace(job, release=0) for job in shop.jobs]
    places = ["LU", *shop.machines]
    times = [[len(a + b) * row / 4 for b in places] for row, a in enumerate(places)]
    for ending, fleet in ("fjs", None), ("dat", replace(FLEET, locations=places, loaded=times)):
        plain = Instance(shop.machines, jobs, fleet)
        jsmh.write(plain, tmp_path / f"shop.{ending}")
        assert jsmh.read(tmp_path / f"shop.{ending}") == plain
