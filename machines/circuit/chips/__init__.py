"""The chips that a circuit can have, one to a file. `chip.py` says how to add another."""
