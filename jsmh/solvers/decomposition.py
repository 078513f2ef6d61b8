"""What `heuristic` and `msbh` share: building a schedule one resource at a time, on the clock."""

from collections.abc import Callable

from jsmh.graph.arrays import Graph, clear, duplicate, overwrite
from jsmh.graph.kernel import kernel
from jsmh.graph.paths import evaluate
from jsmh.solvers.dispatch import choose_machines, dispatch
from jsmh.solvers.frontier import Frontier, new_frontier
from jsmh.solvers.request import Outcome, Request

Rule = Callable[[Graph, Frontier, int], object]
"""A kernel that sequences one resource of an evaluated graph, in which it is unsequenced."""


class OutOfTimeError(Exception):
    """The deadline has passed, or the user has pressed Ctrl-C."""


class Decomposition:
    """A graph under construction, evaluated at all times, and a second one to try things on."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.graph = request.shop.graph()
        choose_machines(self.graph)
        self.makespan = evaluate(self.graph)
        self.trial = duplicate(self.graph)
        self.frontier = new_frontier(self.graph)

    def watch_clock(self) -> None:
        """Give up if time is out. Only linear or N log N work lies between two calls."""
        if self.request.expired():
            raise OutOfTimeError

    def sequence(self, resource: int, rule: Rule) -> None:
        """Solve a resource's subproblem, and put its arcs into the graph."""
        self.watch_clock()
        rule(self.graph, self.frontier, resource)
        self.makespan = evaluate(self.graph)

    def resequence(self, resource: int, rule: Rule) -> None:
        """Take a resource out and sequence it again. Keep the new order if the makespan falls."""
        self.watch_clock()
        overwrite(self.trial, self.graph)
        take_out(self.trial, resource)
        if evaluate(self.trial) == self.makespan:
            return  # Its arcs can only add to a critical path that does without them.
        rule(self.trial, self.frontier, resource)
        if (makespan := evaluate(self.trial)) < self.makespan:
            self.graph, self.trial, self.makespan = self.trial, self.graph, makespan

    def cut_short(self, stage_one: int | None = None) -> Outcome:
        """Finish by dispatching, and from scratch if the decisions so far make that worse.

        They can: the machines are sequenced with no thought for the vehicles.
        """
        dispatch(self.graph)
        for resource in range(1, self.graph.first_vehicle + 1):
            take_out(self.trial, resource)
        dispatch(self.trial)
        cause = "Ctrl-C" if self.request.interrupt.is_set() else "the time limit"
        note = f"cut short by {cause}: the schedule was finished by dispatching"
        return Outcome(
            min(self.graph, self.trial, key=evaluate), stage_one=stage_one, notes=(note,)
        )


@kernel
def take_out(graph: Graph, resource: int) -> None:
    """Unsequence a machine or the whole fleet."""
    stop = resource + 1 if resource < graph.first_vehicle else graph.first_job
    for member in range(resource, stop):
        clear(graph, member)
