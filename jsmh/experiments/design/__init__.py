"""Designing a study: its config, and the instances that follow from it."""
