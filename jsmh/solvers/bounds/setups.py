"""The setups that no order of a machine's operations can avoid."""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import NEVER, NOWHERE, Graph, Ticks


class LeastSetups(NamedTuple):
    """Setups by option. Those of one machine that need and leave the same states are a family."""

    first: Ticks
    """Before the first operation of the option's family."""
    later: Ticks
    """Before any operation of that family."""
    family: Ticks
    """Its number among the families of the machine."""


def least_setups(graph: Graph) -> LeastSetups:
    """Take each setup from whichever state is nearest, which needs no triangle inequality."""
    options = graph.options
    least = LeastSetups(*np.zeros((3, len(options)), np.int64))
    for machine in np.unique(options["machine"][options["origin"] != NOWHERE]):
        its = np.flatnonzero(options["machine"] == machine)
        states = np.stack([options["destination"][its], options["origin"][its]])
        (leaves, needs), family = np.unique(states, axis=1, return_inverse=True)
        between = graph.setups[np.ix_(leaves, needs)]
        within = between.diagonal().copy()
        np.fill_diagonal(between, NEVER)
        at_first = graph.setups[graph.nodes["destination"][machine], needs]
        first = np.minimum(at_first, between.min(axis=0))
        least.family[its] = family = family.ravel()
        least.first[its], least.later[its] = first[family], np.minimum(first, within)[family]
    return least
