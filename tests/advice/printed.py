"""The papers' printed figures, and the input file made from them."""

from pathlib import Path

import pandas as pd

DATA = Path(__file__).parents[1] / "data"
REBUILD_INPUT = (DATA / "hamel-2005-rebuild.dat").read_text()


def printed(name):
    return pd.read_csv(DATA / name, comment="#")
