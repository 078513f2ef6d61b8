"""Instances, schedules and results as plain validated data, and the checker."""

from jsmh.model.aims import OBJECTIVES, Objective
from jsmh.model.calendars import Calendar, Shift
from jsmh.model.checker import Violation, check
from jsmh.model.clock import Clock, Moment
from jsmh.model.context import Context, JobContext, context_of
from jsmh.model.errors import InputError
from jsmh.model.floor import Floor, JobState, MachineState, VehicleState
from jsmh.model.instance import Instance
from jsmh.model.job import Job
from jsmh.model.open_time import OpenTime
from jsmh.model.schedule import Operation, Result, Schedule, Sequences, Status, Trip
from jsmh.model.setups import Setups
from jsmh.model.times import Time
from jsmh.model.transport import Transport

__all__ = [
    "OBJECTIVES",
    "Calendar",
    "Clock",
    "Context",
    "Floor",
    "InputError",
    "Instance",
    "Job",
    "JobContext",
    "JobState",
    "MachineState",
    "Moment",
    "Objective",
    "OpenTime",
    "Operation",
    "Result",
    "Schedule",
    "Sequences",
    "Setups",
    "Shift",
    "Status",
    "Time",
    "Transport",
    "Trip",
    "VehicleState",
    "Violation",
    "check",
    "context_of",
]
