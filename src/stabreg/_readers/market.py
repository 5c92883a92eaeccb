"""Matrix Market files."""

import io
import re

from scipy.io import mminfo, mmread

from stabreg._numerics.arrays import Matrix
from stabreg._readers.request import InputError, Request

_WHOLE = r"[+-]?\d+"
_REAL = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?"
_FIELDS = {"pattern": [], "integer": [_WHOLE], "complex": [_REAL, _REAL]}
_NORMALIZED = str.maketrans({"d": "e", "D": "e", "+": ""})


def is_market(lines: list[str]) -> bool:
    first = next((line for line in lines if line.strip()), "")
    return first.strip().lower().startswith("%%matrixmarket")


def read_market(request: Request, lines: list[str]) -> Matrix:
    banner = "%%MatrixMarket " + " ".join(next(x for x in lines if x.strip()).split()[1:])
    body = [
        (k, " ".join(x.split()))
        for k, x in enumerate(lines, 1)
        if x.strip() and x.strip()[0] != "%"
    ]
    try:
        head = f"{banner}\n{body[0][1]}\n"
        rows, columns, stored, layout, field, _ = mminfo(io.BytesIO(head.encode()))
        request.check_size((rows, columns), stored if layout == "coordinate" else None)
        # SciPy reads as much of a number as it understands, so 1.0D-3 and 1,5 would both be 1.
        tokens = [_WHOLE] * (2 if layout == "coordinate" else 0) + _FIELDS.get(field, [_REAL])
        entry = re.compile(r"\s+".join(tokens))
        for number, line in body[1:]:
            if not entry.fullmatch(line):
                cause = f"{line[:40]!r} is not a finite entry of a {field} {layout} matrix"
                raise request.error(cause, f"line {number}")
        entries = "".join(f"{line}\n" for _, line in body[1:]).translate(_NORMALIZED)
        return mmread(io.BytesIO((head + entries).encode()), spmatrix=False)
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError) as error:
        raise request.error(f"is not a valid Matrix Market file ({error})") from None
