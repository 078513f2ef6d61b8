"""The two-stage method of Zhou, Zhou and Zhao (2016). The steps are numbered as in the paper."""

from jsmh.solvers.decomposition import Decomposition, OutOfTimeError
from jsmh.solvers.heuristic.stage_one import sequence_machines, sequence_trips
from jsmh.solvers.heuristic.stage_two import descend
from jsmh.solvers.request import Outcome, Request


def run(request: Request) -> Outcome:
    """Build a schedule in stage one, and improve it in stage two."""
    work = Decomposition(request)  # step 1
    stage_one = None
    try:
        sequence_machines(work)  # steps 2 to 7
        work.sequence(work.graph.first_vehicle, sequence_trips)  # steps 8 and 9
        stage_one = request.shop.score(work.graph).makespan
        descend(work)  # steps 10 and 11
    except OutOfTimeError:
        return work.cut_short(stage_one)
    return Outcome(work.graph, stage_one=stage_one)
