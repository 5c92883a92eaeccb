"""Whether files are still as the workflow made them."""

from collections.abc import Iterable

from stabreg._pipeline.runner.task import File
from stabreg._pipeline.storage.checksum import checksum
from stabreg._pipeline.storage.stamps import read_stamp


def doubts_about(files: Iterable[File]) -> list[str]:
    return list(filter(None, map(_doubt, dict.fromkeys(files))))


def _doubt(file: File) -> str:
    stamp, remedy = read_stamp(file.path), "delete it and run again"
    if stamp is None or stamp.recipe != file.recipe:
        return f"{file.path} was not made by this code and configuration; {remedy}"
    if stamp.sha256 != checksum(file.path):
        return f"{file.path} was changed after the workflow made it; {remedy}"
    return ""
