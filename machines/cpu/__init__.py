"""Processor cores. Each reaches its board only through the hooks in `machines.core.bus`.

A core's `core.py` opens with what a board must wire to it, and its `bare.py` is the smallest board that does so.
"""
