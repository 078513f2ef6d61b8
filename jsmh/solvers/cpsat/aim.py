"""Rule 12: the aim's value as a variable, and what is to be minimised."""

from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from jsmh.solvers.cpsat.model import ShopModel


def add_aim(model: ShopModel) -> None:
    """Minimise the value or, when breaking ties, the makespan at a value that is no higher."""
    shop, scope = model.shop, model.scope
    value = None if shop.instance.objective == "makespan" else _add_value(model)
    if value is None or scope.breaking_ties:
        pauses = scope.pauses(shop.graph_calendar)
        model.cp.minimize(pauses.end_at(model, model.makespan, model.hinted_makespan))
    else:
        model.cp.minimize(value)


def _add_value(model: ShopModel) -> IntVar:
    shop, scope, graph = model.shop, model.scope, model.graph
    pauses = scope.pauses(shop.graph_calendar)
    hints = model.hinted_ends[graph.nodes["job_prev"][graph.first_job : graph.first_task]].tolist()
    costs = [
        _add_cost(model, job, pauses.end_at(model, end, hint), pauses.end_of(hint))
        for job, (end, hint) in enumerate(
            zip(model.completions, hints, strict=True), shop.first_job
        )
    ]
    value = model.integer(model.request.bound, scope.most_value, scope.most_value)
    for cost in [LinearExpr.sum(costs)] if scope.costs.is_sum else costs:
        model.cp.add(value >= cost)
    return value


def _add_cost(model: ShopModel, job: int, completion: LinearExpr, hint: int) -> LinearExprT:
    """Return what a job costs, or more, given its completion on the clock."""
    objective, terms = model.shop.instance.objective, model.shop.aim.anchors[job]
    # Flow time is tardiness with the release as the due time.
    due = int(terms["release" if objective == "flow-time" else "due"])
    weight, horizon = int(terms["weight"]), model.scope.clock_horizon
    if due >= horizon:
        return 0
    if objective == "late-jobs":
        late = model.literal(hint > due)
        model.cp.add(completion <= due).only_enforce_if(~late)
        return weight * late
    tardiness = model.integer(0, horizon - due, max(0, hint - due))
    model.cp.add(tardiness >= completion - due)
    return tardiness if objective == "max-tardiness" else weight * tardiness
