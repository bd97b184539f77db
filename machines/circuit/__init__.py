"""The user's own display: a file of wiring, and a source that works its pins."""
