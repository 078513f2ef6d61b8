"""Rule 13: each machine with setups is a pool of its own, with families in place of places."""

import numpy as np

from jsmh.graph.arrays import NEVER, NOWHERE
from jsmh.solvers.cpsat.model import ShopModel, Visit
from jsmh.solvers.cpsat.orders import add_setups
from jsmh.solvers.cpsat.setups import Group, Pool


def add_machine_setups(model: ShopModel) -> None:
    """Add the setups of each machine that may need any."""
    options = model.graph.options
    for machine in np.unique(options["machine"][options["origin"] != NOWHERE]).tolist():
        add_setups(model, _pool(model, machine))


def _pool(model: ShopModel, machine: int) -> Pool:
    graph, visits = model.graph, []
    lengths: dict[tuple[int, int], int] = {}
    its = np.flatnonzero(graph.options["machine"] == machine)
    operations = np.searchsorted(graph.first_option, its, side="right") - 1
    options = graph.options[its][["origin", "destination", "duration"]].tolist()
    for number, (origin, destination, length) in zip(operations.tolist(), options, strict=True):
        visits.append(
            Visit(
                **vars(model.tasks[number]),
                origins={origin: model.true},
                destinations={destination: model.true},
                present=model.machines[number][machine],
            )
        )
        lengths[origin, destination] = min(length, lengths.get((origin, destination), NEVER))
    takes = {visit.number: visit.present for visit in visits}
    takers = {number: {machine: chosen} for number, chosen in takes.items()}
    return Pool(visits, takers, [Group([machine], takes)], graph.setups, lengths)
