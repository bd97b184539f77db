"""The NMOS 6502, exact to the cycle. `core` says how to wire it to a board."""
