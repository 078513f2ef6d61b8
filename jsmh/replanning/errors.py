"""The error for an old plan that is of no use."""

from jsmh.model import InputError


class OldPlanError(InputError):
    """A fault that lies with the old plan, so that a caller who read it can name its file."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause, place="the old plan")
