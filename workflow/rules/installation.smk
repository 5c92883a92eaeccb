# Where this workflow is, and whether the stabreg that Python finds is the one that belongs to it.
# It uses nothing of that package but its place and version, which every release has.
import sys
from pathlib import Path

from snakemake.utils import min_version

import stabreg

min_version("9.27")
# The package takes its version from this line.
VERSION = "0.3.0"

RULES = str(workflow.current_basedir)
# None if the workflow is given by a URL.
ROOT = Path(RULES).resolve().parents[1] if Path(RULES).is_dir() else None
IS_IMPORTED = not ROOT or Path(workflow.basedir).resolve() not in (ROOT, ROOT / "workflow")
# Snakemake has put the checkout first, where a user's statistics.py would hide Python's.
if not IS_IMPORTED:
    sys.path[:] = [x for x in sys.path if not x or Path(x).resolve() != ROOT]


def refuse(message):
    """An exception would come with the lines of these files, which are not at fault."""
    logger.error(message)
    sys.exit(1)


def modules_in(package):
    files = (file for file in package.rglob("*.py") if file.stem.isidentifier())
    return {file.relative_to(package): file.read_text(encoding="utf-8") for file in files}


def check_installation():
    installed = Path(stabreg.__file__).resolve().parent
    own = ROOT / "src/stabreg" if ROOT and (ROOT / "src/stabreg").is_dir() else None
    remedy = f"pip install --editable '{ROOT}'" if own else f"install stabreg {VERSION}"
    if stabreg.__version__ != VERSION:
        refuse(
            f"This workflow is that of stabreg {VERSION}, but stabreg {stabreg.__version__} is "
            f"installed in {installed}. To mend it: {remedy}"
        )
    if own and own.resolve() != installed and modules_in(own) != modules_in(installed):
        refuse(
            f"Python would run the copy of stabreg in {installed}, which is not this checkout's "
            f"source. To mend it: {remedy}"
        )


check_installation()
