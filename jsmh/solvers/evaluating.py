"""`evaluator`: judging many sequences of one shop quickly, for those who write their own search."""

from collections.abc import Callable
from threading import Lock

from jsmh.graph.shop import Shop
from jsmh.model import InputError, Instance, Sequences, Time
from jsmh.solvers.arguments import check_instance
from jsmh.solvers.compiling import warm_up_judge
from jsmh.solvers.sequences import SequenceError, Sequencer


def evaluator(instance: Instance) -> Callable[[Sequences], Time | None]:
    """Return a function from `Sequences` to their value in the shop's aim, or None for a cycle.

    The value is the one that `solve` reports if your own solver returns those sequences. A task
    that is missing, repeated or on a machine that cannot run it raises `InputError`.
    """
    check_instance(instance)
    warm_up_judge(instance)
    shop = Shop(instance)
    sequencer, lock = Sequencer(shop), Lock()

    def value(sequences: Sequences) -> Time | None:
        if not isinstance(sequences, Sequences):
            raise InputError(f"expected Sequences, not {type(sequences).__name__}")
        with lock:
            try:
                feasible = sequencer.apply(sequences)
            except SequenceError as error:
                raise InputError(str(error), place="sequences") from None
            return shop.value(shop.score(sequencer.graph).value) if feasible else None

    return value
