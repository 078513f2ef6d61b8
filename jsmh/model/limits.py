"""How large an instance may be. All of these lie well above real use."""

MAX_OPERATIONS = 200_000
MAX_OPTIONS = 1_000_000
"""Pairs of an operation and a machine that can run it."""
MAX_PLACES = 1_000
MAX_VEHICLES = 1_000
MAX_NAME_LENGTH = 200
MAX_DECIMALS = 6
MAX_TIME = 10**12
MAX_HORIZON = 10**15
"""Ticks in the longest schedule: a float holds 15 digits exactly."""
MAX_WEIGHTED_HORIZON = 10**18
"""The horizon times all weights, both as whole numbers: a weighted sum must fit 63 bits."""
MAX_FAMILIES_OF_A_MACHINE = 2_000
MAX_FAMILIES = 40_000
"""The families that each machine's setups name, added up over the machines."""
MAX_SHIFTS = 10_000
MAX_CLOSED_PERIODS = 10_000
MAX_YEARS = 100
"""How far a moment may lie from the clock's start."""
