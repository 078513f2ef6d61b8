"""The public interface. A later release may add to it, but not take from it or reorder it."""

import dataclasses
import inspect
import typing

import pytest

import jsmh
from tests.commands import ROOT, finish, python_process

RELEASED = {
    "InputError": "cause, *, source=None, place=None",
    "Instance": "machines, jobs, transport=None, *, name='shop', meta=<factory>, "
    "objective='makespan', setups=<factory>, clock=None, calendars=(), floor=None",
    "Job": "name, operations, release=0, *, due=None, weight=1, family=None",
    "Operation": "job, step, machine, start, end, *, setup=0",
    "Result": "*, instance, solver, seed, status, schedule, lower_bound, runtime_s, "
    "iterations=None, stage_one_makespan=None, notes=(), value_bound=None",
    "Schedule": "operations, trips, makespan, *, machines=(), vehicles=0, "
    "objective='makespan', value=None, floor=None, context=None, changes=None",
    "Sequences": "machines, vehicles=None",
    "Transport": "locations, loaded, empty=None, *, vehicles=1, station=None, start=None, "
    "return_to_station=False",
    "Trip": "job, step, vehicle, origin, destination, start, end, *, empty_from=None, empty_time=0",
    "Violation": "*, rule, cause, job=None, step=None, place=None",
    "check": "instance, schedule",
    "compare": "runs, baselines=None",
    "draw_gantt": "schedule, ax=None",
    "evaluator": "instance",
    "generate": "config=None, *, pror=None, replicates=None, seed=None",
    "plot": "runs, baselines=None, *, out='results', format='png'",
    "read": "path, *, format=None, vehicles=None, travel=None, empty_travel=None, station=None, "
    "objective=None, plan_start=None, encoding=None, orders=None, setups=None, shifts=None, "
    "downtime=None, progress=None, now=None",
    "read_schedule": "path",
    "replan": "instance, plan, now, solver='search', time_limit=None, iterations=None, seed=0, *, "
    "workers=1, target=None, on_progress=None",
    "solve": "instance, solver='search', time_limit=None, iterations=None, seed=0, *, workers=1, "
    "target=None, start_from=None, on_progress=None",
    "summarise": "runs, baselines=None",
    "sweep": "config=None, *, pror=None, replicates=None, seed=None, solvers=None, workers=None, "
    "scheduler=None, fresh=False, out=None, solver_seeds=None, baselines=None",
    "write": "instance, path, *, format=None",
    "write_schedule": "instance, result, path",
}
MANUAL = (ROOT / "docs/python.md").read_text(encoding="utf-8")

each_name = pytest.mark.parametrize("name", RELEASED)


def parameters(name):
    bare = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(getattr(jsmh, name)).parameters.values()
    ]
    return str(inspect.Signature(bare))[1:-1]


def test_only_these_names_are_public():
    assert sorted(jsmh.__all__) == sorted(RELEASED)


@each_name
def test_the_parameters_are_as_released(name):
    assert parameters(name) == RELEASED[name]


@each_name
def test_it_is_typed_and_described(name):
    public = getattr(jsmh, name)
    hints = typing.get_type_hints(public.__init__ if inspect.isclass(public) else public)
    assert hints.keys() == {*inspect.signature(public).parameters, "return"}
    assert public.__doc__


@pytest.mark.parametrize("name", [name for name in RELEASED if name.islower()])
def test_the_manual_gives_each_function(name):
    assert f"`{name}({parameters(name)})`".replace("'", '"') in MANUAL


@pytest.mark.parametrize("name", [n for n in RELEASED if n.istitle()])
def test_the_manual_gives_all_that_a_class_offers(name):
    kind = getattr(jsmh, name)
    members = {field.name for field in dataclasses.fields(kind)} | set(vars(kind))
    [row] = (line for line in MANUAL.splitlines() if line.startswith(f"| `{name}` |"))
    assert [each for each in members if each[0] != "_" and f"`{each}" not in row] == []


def test_importing_waits_for_no_large_library():
    script = "import jsmh, sys; print(*{'matplotlib', 'numba', 'pandas'} & set(sys.modules))"
    with python_process("-c", script) as process:
        assert finish(process)[0].split() == []
