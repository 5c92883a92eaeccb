"""The spellings of options, importable without NumPy."""

from typing import Literal, TypeAlias

Method: TypeAlias = Literal["stabilized", "tikhonov"]
