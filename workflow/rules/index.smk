include: "installation.smk"


# An importing workflow passes its own, and an installed one has none.
if not IS_IMPORTED and (ROOT / "config/config.yaml").is_file():
    try:
        (ROOT / "config/config.yaml").read_text(encoding="utf-8")
    except UnicodeDecodeError:
        raise WorkflowError("config/config.yaml is not UTF-8. Save it in that encoding.") from None

    configfile: str(ROOT / "config/config.yaml")


include: "common.smk"
include: "terminal.smk"
include: "solve.smk"
include: "figures.smk"
include: "publish.smk"
include: "audit.smk"
include: "checks.smk"
include: "targets.smk"


if not IS_IMPORTED:

    report: "../report/front_page.rst"
