"""Reading the files of one problem, and checking that they fit together."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from stabreg._numerics.arrays import Matrix, dense
from stabreg._readers.binary import reader_for
from stabreg._readers.columns import chosen_columns
from stabreg._readers.decoding import read_lines
from stabreg._readers.market import is_market, read_market
from stabreg._readers.request import MAX_FILE_BYTES, Content, InputError, Request
from stabreg._readers.text import read_table


def read_system(requests: Mapping[str, Request], order: int) -> tuple[dict[str, Matrix], list[str]]:
    """The arrays by role, and notes on how the files were read. `order` stands in for no L."""
    read = {"A": read_file(requests["A"])}
    for role in [role for role in requests if role != "A"]:
        read[role] = read_file(requests[role], read["A"].decimal)
    _settle_headers(requests, read)
    rows, n = read["A"].values.shape
    if "L" in read and read["L"].values.shape[1] != n:
        columns = read["L"].values.shape[1]
        raise requests["L"].error(f"L has {columns} columns, but A in {requests['A'].path} has {n}")
    penalty_rows = read["L"].values.shape[0] if "L" in read else n - order
    lengths = {
        "b": (rows, "A has {} rows"),
        "g": (penalty_rows, "L has {} rows"),
        "u_true": (n, "A has {} columns"),
    }
    for role in [role for role in lengths if role in read]:
        length, owner = lengths[role]
        values = read[role].values
        if len(values) == 1 and length != 1:
            values = values.T
        if len(values) != length:
            decided = "".join(
                f" ({requests[x].path}: {note})" for x in ("A", role) for note in read[x].notes
            )
            shape = f"{len(values)} entries" if values.shape[1] == 1 else f"{len(values)} rows"
            raise requests[role].error(f"{role} has {shape}, but {owner.format(length)}{decided}")
        read[role].values = values[:, 0] if values.shape[1] == 1 else values
    notes = [f"{requests[role].path}: {note}" for role in read for note in read[role].notes]
    return {role: content.values for role, content in read.items()}, notes


def read_file(request: Request, decimal_elsewhere: str | None = None) -> Content:
    """A finite matrix. A vector comes as a column or a row."""
    if not request.path.is_file():
        raise request.error("is not a file" if request.path.exists() else "there is no such file")
    if (size := request.path.stat().st_size) > MAX_FILE_BYTES:
        raise request.error(f"is too large at {size:,} bytes; the limit is {MAX_FILE_BYTES:,}")
    if reader := reader_for(request):
        try:
            values = reader(request)
            if hasattr(values, "check_format"):  # Bad indices would crash SciPy's compiled code.
                values.check_format(full_check=True)
        except (InputError, MemoryError):
            raise
        except Exception as error:  # Each library has its own ways to reject a damaged file.
            raise request.error(f"is damaged or cut short ({error})") from None
    else:
        if request.var:
            raise request.error(
                f"is text, which has no variables; use {request.option('columns', request.var)}"
            )
        lines = read_lines(request)
        if not is_market(lines):
            return read_table(request, lines, decimal_elsewhere)
        values = read_market(request, lines)
    return Content(_checked(request, values))


def _checked(request: Request, values: Matrix) -> Matrix:
    if values.ndim not in (1, 2) or 0 in values.shape:
        raise request.error(f"holds an array of shape {values.shape}, not a vector or a matrix")
    if sparse.issparse(values):
        request.check_size(values.shape, None if request.is_vector else values.nnz)
        values = dense(values) if request.is_vector else sparse.csr_array(values)
    if values.ndim == 1:
        values = values.reshape(-1, 1)
    if request.columns:
        values = values[:, chosen_columns(request, values.shape[1], [])]
    if not np.isfinite(values.data if sparse.issparse(values) else values).all():
        entries = sparse.coo_array(values)
        first = np.argmin(np.isfinite(entries.data))
        place = f"row {entries.row[first] + 1}, column {entries.col[first] + 1}"
        raise request.error(f"{entries.data[first]} is not a finite number", place)
    return values


def _settle_headers(requests: Mapping[str, Request], read: dict[str, Content]) -> None:
    """Decide whether a first row of 0, 1, 2, … is data, from the sizes of A and b."""

    def drop(role: str) -> None:
        read[role].values = read[role].values[1:]
        read[role].notes.append("took the first row, which counts from 0, for a header")

    def ambiguous(*roles: str) -> InputError:
        ways = (" ".join(requests[role].option("skip", k) for role in roles) for k in "10")
        cause = "the first row counts from 0, so it may be a header or data; say which with "
        return requests[roles[0]].error(cause + " or ".join(ways))

    A, b = read["A"], read["b"]
    surplus = A.values.shape[0] - (b.values.size if len(b.values) == 1 else len(b.values))
    # Three whole numbers counting up above rows of fractions are no coincidence. A lone 0 may be.
    is_telling = A.values.shape[1] > 2 and A.may_have_header and (A.values.real % 1).any()
    if A.may_have_header and b.may_have_header and surplus == 0:
        if not is_telling:
            raise ambiguous("A", "b")
        drop("A")
        drop("b")
    elif A.may_have_header and surplus == 1:
        if not is_telling:
            raise ambiguous("A")
        drop("A")
    elif b.may_have_header and surplus == -1:
        raise requests["b"].error(
            f"b has {len(b.values)} entries, but A has {len(b.values) - 1} rows; if its first row "
            f"is a header, use {requests['b'].option('skip', '1')}"
        )
    if "L" in read and read["L"].may_have_header and read["L"].values.shape[1] > 2:
        raise ambiguous("L")
