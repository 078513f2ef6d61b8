"""Solve many small shops with kernels that check every index, and so raise where they would crash.

    python -m tests.check_bounds

It needs a second build of every kernel, which is why it is not one of the tests.
"""

import os


def main():
    os.environ |= {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0"}  # numba reads them on import
    import jsmh
    from tests.plain_graph import busy_shop
    from tests.random_real_shops import crowded_shop, random_real_shop
    from tests.random_shops import random_shop

    for seed in range(150):
        for shop in (random_shop(seed), busy_shop(seed)):
            for solver in ("heuristic", "msbh", "msbh-plain", "search"):
                jsmh.solve(shop, solver, iterations=1000, seed=seed)
        for feature in ({}, {"floor": True}, {"calendars": "mixed"}):
            jsmh.solve(random_real_shop(seed, **feature), iterations=500, seed=seed)
    for seed in range(30):
        shop = crowded_shop(seed)
        plan = jsmh.solve(shop, iterations=500, seed=seed)
        jsmh.replan(shop, plan, int(plan.makespan) // 3, iterations=500)
    print("No kernel left its arrays.")


if __name__ == "__main__":
    main()
