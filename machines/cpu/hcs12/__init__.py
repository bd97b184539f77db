"""The Freescale HCS12 (CPU12). `core` says how to wire it to a board."""
