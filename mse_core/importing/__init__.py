"""Turns a person's files, or a sketch, into a stock that is ready to evaluate."""
