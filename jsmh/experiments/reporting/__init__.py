"""Reporting on a study: the table of its runs, their statistics, and both in print."""
