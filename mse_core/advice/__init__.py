"""Rebuilding plans and decision tables: the closed loop, under the procedures of each."""
