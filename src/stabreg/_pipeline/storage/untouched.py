"""Whether files are still as the workflow made them, and so is what they were made from."""

from collections.abc import Iterable

from stabreg._pipeline.storage.checksum import MISSING, checksum
from stabreg._pipeline.storage.stamps import Stamp, read_stamp
from stabreg._pipeline.task import File

_REMEDY = "delete it and run again"


def doubts_about(files: Iterable[File]) -> list[str]:
    """About these, and about the files between them, such as a panel's drawing in results/."""
    pending = list(dict.fromkeys(files))
    known = {file.path for file in pending}
    for file in pending:
        if stamp := read_stamp(file.path):
            between = [path for path in stamp.read if path not in known]
            pending += [File(path, stamp.inputs[path]) for path in between]
            known.update(between)
    return list(filter(None, map(_doubt, pending)))


def changed_inputs(stamp: Stamp) -> list[str]:
    return [path for path, sha256 in stamp.read.items() if _content(path) != sha256]


def alteration(path: str) -> str:
    """A message if the workflow made a file of this name, and this is not that file."""
    stamp = read_stamp(path)
    is_altered = stamp and stamp.sha256 and checksum(path) not in (stamp.sha256, MISSING)
    # A job beside this one may have replaced both since the stamp was read.
    if is_altered and read_stamp(path) == stamp:
        return f"{path} was changed after the workflow made it; {_REMEDY}"
    return ""


def _content(path: str) -> str | None:
    """Of a file that was deleted, its stamp still knows."""
    if (sha256 := checksum(path)) != MISSING:
        return sha256
    return stamp.sha256 if (stamp := read_stamp(path)) else None


def _doubt(file: File) -> str:
    stamp = read_stamp(file.path)
    if stamp is None or stamp.recipe != file.recipe:
        return f"{file.path} was not made by this code and configuration; {_REMEDY}"
    if changed := changed_inputs(stamp):
        return f"{file.path} was made from another version of {changed[0]}; {_REMEDY}"
    return alteration(file.path)
