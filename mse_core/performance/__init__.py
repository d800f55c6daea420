"""Judges runs: periods, statistics, objectives and tuning."""
