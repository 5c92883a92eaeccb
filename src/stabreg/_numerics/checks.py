"""Validation of what callers pass in. Every message names the argument and the cause."""

import math
from numbers import Integral, Real

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from stabreg._numerics.arrays import EPS, Array, Matrix


def whole_number(name: str, value: object, minimum: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}, not {value!r}")
    return int(value)


def _real(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{name} must be a real number, not {value!r}")
    return float(value)


def positive(name: str, value: object, *, allow_infinite: bool = False) -> float:
    number = _real(name, value)
    if not number > 0:
        raise ValueError(f"{name} must be greater than 0, not {number:g}")
    if math.isinf(number) and not allow_infinite:
        raise ValueError(f"{name} must be finite")
    return number


def within(name: str, value: object, low: float, high: float = math.inf) -> float:
    number = _real(name, value)
    if not (low <= number <= high and math.isfinite(number)):
        allowed = f"at least {low:g}" if math.isinf(high) else f"from {low:g} to {high:g}"
        raise ValueError(f"{name} must be finite and {allowed}, not {number:g}")
    return number


def one_of(name: str, value: object, allowed: tuple[object, ...]) -> None:
    if value not in allowed:
        raise ValueError(f"{name} must be {' or '.join(map(repr, allowed))}, not {value!r}")


def method(value: object) -> None:
    one_of("method", value, ("stabilized", "tikhonov"))


def gamma(name: str, value: object) -> float:
    return positive(name, value, allow_infinite=True)


def null_spaces_apart(null_image: Array, norm_of_A: float, n: int) -> None:
    """`null_image` is A times an orthonormal basis of the null space of L."""
    if np.linalg.matrix_rank(null_image, tol=n * EPS * norm_of_A) < null_image.shape[1]:
        raise ValueError(
            "the null spaces of A and L meet, so the solution is not unique; "
            "use an L that penalizes what A does not see, such as a lower order of difference"
        )


def _working_type(name: str, dtype: np.dtype) -> type:
    if dtype.kind not in "biufc":
        raise ValueError(f"{name} must hold numbers, not values of type {dtype}")
    return np.complex128 if dtype.kind == "c" else np.float64


def _not_finite(name: str, index: object, value: object) -> ValueError:
    place = ", ".join(str(i) for i in np.atleast_1d(np.asarray(index)))
    return ValueError(f"{name}[{place}] is {value}; every entry must be finite")


def array(name: str, value: object) -> Array:
    """A finite array in double precision."""
    if np.ma.is_masked(value):  # type: ignore[no-untyped-call, unused-ignore]
        raise ValueError(f"{name} has masked entries; remove or fill them first")
    if sparse.issparse(value):
        value = value.toarray()  # type: ignore[attr-defined]
    try:
        entries = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None
    entries = entries.astype(_working_type(name, entries.dtype), copy=False)
    if not np.isfinite(entries).all():
        index = np.argwhere(~np.isfinite(entries))[0]
        raise _not_finite(name, index, entries[tuple(index)])
    return entries


def matrix(name: str, value: Matrix) -> Matrix:
    """A dense array, a CSR array or a LinearOperator."""
    if sparse.issparse(value):
        value = sparse.csr_array(value, dtype=_working_type(name, value.dtype))
        if not np.isfinite(value.data).all():
            entries = value.tocoo()
            first = np.argmin(np.isfinite(entries.data))
            raise _not_finite(name, (entries.row[first], entries.col[first]), entries.data[first])
    elif hasattr(value, "matvec"):
        value = value if isinstance(value, LinearOperator) else aslinearoperator(value)
    else:
        value = array(name, value)
    if len(value.shape) != 2 or 0 in value.shape:
        raise ValueError(f"{name} must be a matrix with entries, but has shape {value.shape}")
    return value


def columns(name: str, value: object, rows: int, owner: str) -> Array:
    """A vector or several, as the columns of a matrix with as many rows as `owner`."""
    entries = array(name, value)
    if entries.ndim not in (1, 2) or entries.size == 0:
        raise ValueError(f"{name} must be a vector or columns of vectors, not {entries.shape}")
    if len(entries) != rows:
        hint = f"; transpose {name}" if entries.shape[-1] == rows else ""
        raise ValueError(f"{name} has {len(entries)} rows but {owner} has {rows}{hint}")
    return entries.reshape(rows, -1)


def right_sides(b: object, g: object, rows: int, penalty_rows: int) -> tuple[Array, Array | None]:
    data = columns("b", b, rows, "A")
    prior = None if g is None else columns("g", g, penalty_rows, "L")
    if prior is not None and prior.shape[1] not in (1, data.shape[1]):
        raise ValueError(f"g has {prior.shape[1]} columns but b has {data.shape[1]}")
    return data, prior
