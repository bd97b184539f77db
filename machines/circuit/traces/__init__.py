"""Reads the files of logic analysers and simulators."""
