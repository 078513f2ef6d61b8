import pandas as pd


def made_up_runs(values, **columns):
    """Return runs of one size and pror, from each solver's values on the same instances.

    Without an `objective` they are makespans, in the columns of format 1.
    """
    shared = {"group": None, "machines": 4, "jobs": 4, "vehicles": 1, "pror": 0.2, "seed": 0}
    shared |= {"status": "feasible", "lower_bound": 1, "runtime_s": 0.5, "makespan": 99} | columns
    column = "value" if "objective" in columns else "makespan"
    return pd.DataFrame(
        {"instance": f"shop{number}", "solver": solver} | shared | {column: value}
        for solver, found in values.items()
        for number, value in enumerate(found)
    )
