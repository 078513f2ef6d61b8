"""Running a study: what a run is, where it is carried out, and the store that keeps it."""
