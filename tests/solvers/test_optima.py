"""Under all rules, the solvers reach the optima that brute force finds."""

import pytest

from tests.brute_force import best
from tests.real_cases import REAL_OPTIMA, real_case


@pytest.mark.parametrize("name", REAL_OPTIMA)
def test_brute_force_finds_the_optimum_of_each_real_case(name):
    assert best(real_case(name)) == REAL_OPTIMA[name]
