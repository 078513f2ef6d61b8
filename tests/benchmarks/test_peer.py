from dataclasses import replace

import pytest

from jsmh import InputError, Instance, Job
from tests.commands import ROOT

JOBS = [Job("1", [{"M": 2}], due=2), Job("2", [{"M": 3}], due=3, weight=2)]
SHOP = Instance(["M"], JOBS, objective="tardiness")


@pytest.fixture
def peer(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    import peer

    return peer


def test_the_peer_keeps_its_own_times(peer):
    # Job 2 waits needlessly, and is 3 late with a weight of 2.
    assert peer.checked_schedule(SHOP, [("M", 0, 2), ("M", 3, 6)], 6.0).value == 6


def test_the_peer_gets_the_value_of_its_times_where_it_reports_more(peer):
    assert peer.checked_schedule(SHOP, [("M", 0, 2), ("M", 2, 5)], 9.0).value == 4


@pytest.mark.parametrize(("second", "value"), [(("M", 1, 4), 2), (("M", 2, 5), 3)])
def test_an_overlap_or_a_false_value_of_the_peer_is_refused(peer, second, value):
    with pytest.raises(RuntimeError, match="infeasible"):
        peer.checked_schedule(SHOP, [("M", 0, 2), second], value)


def test_a_shop_beyond_the_peers_model_is_refused(peer):
    with pytest.raises(InputError, match="tardiness alone"):
        peer.describe(replace(SHOP, setups={"M": {"into": {"1": 1}}}))
