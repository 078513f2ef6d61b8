"""A new plan from an old one: replay it up to now, patch it, search, and undo idle changes."""

from jsmh.replanning.entry import replan

__all__ = ["replan"]
