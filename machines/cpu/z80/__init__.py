"""The Zilog Z80. `core` says how to wire it to a board."""
