"""Estimators of the stock. They see observations and stated assumptions, never the truth."""
