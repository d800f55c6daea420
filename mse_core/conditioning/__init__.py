"""Fits an operating model to a stock's history."""
