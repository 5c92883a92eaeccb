"""Validation of what callers pass in. Every message names the argument and the cause."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np
from scipy import sparse

from stabreg._numerics.arrays import EPS, Array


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


def for_each(name: str, value: Any, count: int) -> list[Any]:
    """One value for each of `count` right-hand sides, as a `Solution` reports them."""
    if not isinstance(value, np.ndarray) or value.ndim == 0:
        return [value] * count
    if value.shape != (count,):
        raise ValueError(
            f"{name} must be a real number, or one for each of the {count} columns of b; "
            "for several with one b, use Factorization.path"
        )
    return value.tolist()


def null_spaces_apart(null_image: Array, norm_of_A: float, n: int) -> None:
    """`null_image` is A times an orthonormal basis of the null space of L."""
    if np.linalg.matrix_rank(null_image, tol=n * EPS * norm_of_A) < null_image.shape[1]:
        raise ValueError(
            "the null spaces of A and L meet, so the solution is not unique; "
            "use an L that penalizes what A does not see, such as a lower order of difference"
        )


def working_type(name: str, dtype: np.dtype) -> type:
    if dtype.kind not in "biufc":
        raise ValueError(f"{name} must hold numbers, not values of type {dtype}")
    return np.complex128 if dtype.kind == "c" else np.float64


def entry(name: str, index: object) -> str:
    return f"{name}[{', '.join(str(i) for i in np.atleast_1d(np.asarray(index)))}]"


def not_finite(name: str, index: object, value: object, remedy: str = "") -> ValueError:
    return ValueError(f"{entry(name, index)} is {value}; every entry must be finite{remedy}")


def flag(name: str, value: object, remedy: str = "") -> bool:
    if not np.isscalar(value) and value is not None and np.size(np.asarray(value, object)) != 1:
        raise ValueError(f"{name} must be True or False{remedy}")
    if isinstance(value, str):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def numbers(name: str, value: Any) -> Array:
    """An array in double precision. It may hold NaN, as it does for what pandas calls missing."""
    if sparse.issparse(value):
        value = value.toarray()
    try:
        entries = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None
    if entries.dtype == object and hasattr(value, "to_numpy") and hasattr(value, "dtypes"):
        entries = _frame_entries(name, value)
    return entries.astype(working_type(name, entries.dtype), copy=False)


def _frame_entries(name: str, frame: Any) -> Array:
    """pandas gives objects for nullable columns, and for booleans beside numbers."""
    series = [column for _, column in frame.items()] if frame.ndim == 2 else [frame]
    converted = []
    for column in (each.infer_objects() for each in series):
        if column.dtype.kind not in "biufc":
            raise ValueError(
                f"{name} must hold numbers, but its column {column.name!r} is of type "
                f"{column.dtype}; drop that column, or encode it as numbers"
            )
        converted.append(column.to_numpy(working_type(name, column.dtype), na_value=np.nan))
    return np.column_stack(converted).reshape(frame.shape)


def finite(name: str, entries: Array, remedy: str = "") -> Array:
    if not np.isfinite(entries).all():
        index = np.argwhere(~np.isfinite(entries))[0]
        raise not_finite(name, index, entries[tuple(index)], remedy)
    return entries


def solution(u: Array) -> Array:
    if not np.isfinite(u).all():
        raise ValueError("the solution overflowed; rescale A and b, or use a less extreme gamma")
    return u


def array(name: str, value: object) -> Array:
    """A finite array in double precision."""
    if np.ma.is_masked(value):  # type: ignore[no-untyped-call, unused-ignore]
        raise ValueError(f"{name} has masked entries; remove or fill them first")
    return finite(name, numbers(name, value))


def columns(name: str, value: object, rows: int, owner: str) -> Array:
    """A vector or several, as the columns of a matrix with as many rows as `owner`."""
    return as_columns(name, array(name, value), rows, owner)


def as_columns(name: str, entries: Array, rows: int, owner: str) -> Array:
    if entries.ndim in (1, 2) and entries.size and len(entries) == rows:
        return entries.reshape(rows, -1)
    hint = ""
    if entries.ndim == 2 and entries.shape[1] == rows:
        hint = f"; transpose {name}"
    elif entries.ndim > 1 and entries.size == rows:
        hint = f"; if {name} is one image, pass {name}.ravel()"
    if entries.ndim not in (1, 2) or entries.size == 0:
        raise ValueError(
            f"{name} must be a vector or columns of vectors, not {entries.shape}{hint}"
        )
    raise ValueError(f"{name} has {len(entries)} rows but {owner} has {rows}{hint}")
