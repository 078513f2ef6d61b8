"""Studies: designing one, running it, and reporting on it. `sweep` does all three."""
