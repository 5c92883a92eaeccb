"""Random numbers that depend on what they are for, and on nothing else in the workflow."""

import hashlib
import json

import numpy as np


def random_stream(seed: int, *purpose: str | int) -> np.random.Generator:
    digest = hashlib.sha256(json.dumps([seed, *purpose]).encode()).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest)))
