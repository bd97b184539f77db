"""A board that is laid out from a wiring file."""
