"""The spellings of options, importable without NumPy."""

from typing import Literal, TypeAlias

Method: TypeAlias = Literal["stabilized", "tikhonov"]
Rule: TypeAlias = Literal["auto", "gcv", "lcurve", "discrepancy", "quasi", "bic"]
Ends: TypeAlias = Literal["free", "zero"]
Norm: TypeAlias = Literal["l2", "l1"]
# A one-parameter family of solutions. The parameter t is γ for the two methods, and the squared
# weight on L for the stabilized method's limit γ = ∞.
Family: TypeAlias = Literal["stabilized", "tikhonov", "limit"]


def chooses_weight(rule: object, method: object) -> bool:
    return rule in ("auto", "bic") and method == "stabilized"
