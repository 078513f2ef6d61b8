import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jsmh
from jsmh import Instance, Job, Transport
from jsmh.formats.native import instance_from_dict
from jsmh.formats.native_writer import instance_to_dict
from tests.formats.samples import CASES, NATIVE, STORED, refusal, saved


@pytest.mark.parametrize("name", ["instance.yaml", "instance.json"])
def test_a_stored_instance_opens_whole(name):
    transport = Transport(
        ["Dock", "Saw", "007"],
        [[0, 2, 4], [2, 0, 2.5], [4, 3, 0]],
        [[0, 1, 2], [1, 0, 1], [2, 1, 0]],
        vehicles=2,
        station="Dock",
        start="Saw",
        return_to_station=True,
    )
    jobs = [Job("Shaft", [{"Saw": 3}, {"Saw": 5, "007": 7.5}], 5), Job("齿轮", [{"007": 2}])]
    expected = Instance(["Saw", "007"], jobs, transport, name="cell", meta={"pror": 0.2, "D": 1})
    assert jsmh.read(STORED / name) == expected


def test_the_name_is_the_files_stem_unless_given(tmp_path):
    assert jsmh.read(saved(tmp_path, NATIVE, "cell 3.yaml")).name == "cell 3"


@pytest.mark.parametrize("name", ["007", "no", "1.10", "null", "1e3", "12:30", "0x1F"])
def test_names_stay_as_typed(tmp_path, name):
    text = f"machines: [{name}]\njobs:\n- name: {name}\n  operations:\n  - {name}: 010"
    shop = jsmh.read(saved(tmp_path, text))
    # YAML 1.1 would read the time as octal 8.
    assert shop == Instance([name], [Job(name, [{name: 10}])])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "release",
            "relase",
            "line 4, jobs, entry 1: unknown key 'relase' (did you mean 'release'",
        ),
        (
            "{Saw: 3}",
            "{Sav: 3}",
            "line 6, job 'Shaft', step 1: unknown machine 'Sav' (did you mean",
        ),
        ("{Saw: 3}", "{Saw: 3, Saw: 4}", "line 6: the key 'Saw' is repeated"),
        ("{Saw: 3}", "{Saw: -3}", "line 6, job 'Shaft', step 1: the time -3 is negative"),
        ("{Saw: 3}", "{Saw: 1e400}", "line 6, job 'Shaft', step 1: the time is above the limit"),
        ("{Saw: 3}", "{Saw: .nan}", "line 6, job 'Shaft', step 1: a time must be a number"),
        ("{Saw: 3}", "{Saw: 1:30}", "line 6, job 'Shaft', step 1: a time must be a number"),
        (
            "{Saw: 3}",
            "{Saw: 0.1234567}",
            "line 6, job 'Shaft', step 1: the time 0.1234567 has more",
        ),
        ("{Saw: 3}", "{Saw: 3,5}", "line 6, job 'Shaft', step 1: unknown machine '5'; write decim"),
        (
            "{Saw: 3}",
            "{Saw:3}",
            "line 6, job 'Shaft', step 1: unknown machine 'Saw:3'; put a space",
        ),
        ("{Saw: 3}", "[Saw, 3]", "line 6, job 'Shaft', step 1: expected a machine and its time"),
        ("{Saw: 3}", "{}", "line 6, job 'Shaft', step 1: an operation needs a machine"),
        ("[2, 0, 2]", "[2, 0]", "line 13, loaded, from 'Saw': 2 times for 3 locations"),
        (
            "[4, 3, 0]",
            "[4, x, 0]",
            "line 14, loaded, from 'Mill' to 'Saw': a time must be a number",
        ),
        ("    - [4, 3, 0]\n", "", "line 11, transport, loaded: 2 rows for 3 locations"),
        ("station: Dock", "station: dock", "line 9, station: 'dock' has no travel times (did you"),
        ("station: Dock", "vehicles: 0", "line 9, vehicles: expected a whole number from 1 to"),
        ("Saw, Mill]\n  loaded", "Saw, Mil]\n  loaded", "line 7, job 'Shaft', step 2: the machine"),
        ("[Saw, Mill]", "[Saw, Mill, Saw]", "line 1, machines: the machine 'Saw' is listed twice"),
    ],
)
def test_a_fault_is_told_with_its_line_and_place(tmp_path, old, new, message):
    assert refusal(tmp_path, NATIVE.replace(old, new)).startswith(message)


def test_faults_are_told_together(tmp_path):
    text = NATIVE.replace("{Saw: 3}", "{Sav: 3}").replace("7.5", "-1").replace("[2, 0, 2]", "[2]")
    lines = refusal(tmp_path, text).splitlines()
    assert [line.split(",")[0] for line in lines] == [
        "3 faults:",
        "  line 6",
        "  line 7",
        "  line 13",
    ]


def test_no_more_than_ten_faults_are_told(tmp_path):
    text = NATIVE.replace("      - {Saw: 3}\n", "      - {Saw: x}\n" * 50)
    heading, *faults = refusal(tmp_path, text).splitlines()
    assert (heading, len(faults)) == ("the first 10 faults:", 10)


def test_a_schedule_or_config_is_told_from_an_instance(tmp_path):
    assert "this is a schedule" in refusal(tmp_path, (STORED / "schedule.json").read_bytes())
    assert "this is an experiment config" in refusal(tmp_path, "seed: 1\nsizes: []")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_every_case_survives_yaml_json_and_the_dict(tmp_path, case):
    shop = jsmh.read(case)
    jsmh.write(shop, tmp_path / "copy.yaml")
    jsmh.write(shop, tmp_path / "copy.json")
    assert jsmh.read(tmp_path / "copy.yaml") == jsmh.read(tmp_path / "copy.json") == shop
    assert instance_from_dict(json.loads(json.dumps(instance_to_dict(shop)))) == shop


def test_meta_keeps_its_types(tmp_path):
    meta = {"pror": np.float64(0.2), "D": 1, "group": "1", "tags": ["007", True, None, 1e-06]}
    shop = Instance(["Saw"], [Job("A", [{"Saw": 1}])], meta=meta)
    for name in ("shop.yaml", "shop.json"):
        jsmh.write(shop, tmp_path / name)
        assert jsmh.read(tmp_path / name).meta == meta


NAMES = st.one_of(
    st.sampled_from(
        ["null", "~", "<<", "=", "*a", "!a", "- a", "a: b", "#", " a ", "\x85", "name"]
    ),
    st.text(st.characters(min_codepoint=32, exclude_categories=["Cs", "Cn"]), max_size=4),
).filter(str.strip)


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(name=NAMES, ticks=st.integers(0, 10**12), ending=st.sampled_from(["yaml", "json"]))
def test_any_name_and_time_survive(tmp_path_factory, name, ticks, ending):
    transport = Transport([name], [[0]], station=name)
    shop = Instance([name], [Job(name, [{name: ticks / 10**6}])], transport, name=name)
    path = tmp_path_factory.getbasetemp() / f"any.{ending}"
    jsmh.write(shop, path)
    assert jsmh.read(path) == shop
