"""The papers' printed tables, and other people's files, which are read in place."""

import os
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[1]


def printed(name: str) -> pd.DataFrame:
    return pd.read_csv(ROOT / "validation" / "printed" / f"{name}.csv", comment="#")


def shared_folder() -> Path:
    return Path(os.environ.get("MSE_WORKSHOP_SHARED") or ROOT.parent / "shared").resolve()


def sample(name: str) -> Path:
    return shared_folder() / "samples" / name
