"""Tables of travel times."""
