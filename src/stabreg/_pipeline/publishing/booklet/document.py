"""One document with the outcome, a page for each figure, the follow-up and an appendix."""

from collections.abc import Iterator
from itertools import groupby

from reportlab.platypus import Flowable, PageBreak

from stabreg._atomic import atomic_write
from stabreg._pipeline.audit.record import read_claims
from stabreg._pipeline.publishing.booklet import chapters
from stabreg._pipeline.publishing.booklet.figure_pages import FigurePage, figure_page
from stabreg._pipeline.publishing.booklet.measurements import measure
from stabreg._pipeline.publishing.booklet.typesetting import Anchor, typeset
from stabreg._pipeline.publishing.booklet.words import Words
from stabreg._pipeline.publishing.quoted import quotable
from stabreg._pipeline.storage.machine import computed_on
from stabreg._pipeline.storage.tables import read_table
from stabreg._pipeline.task import Task


def run(task: Task) -> None:
    recorded = task.settings["recorded"]
    claims = read_claims(task.inputs["the claims"].path) if recorded else {}
    words = Words(task.inputs["the words"].path, claims, task.settings["is_current"])
    for name in task.settings["followup"]:
        words.values |= quotable(name, read_table(task.inputs[f"expected {name}"].path))
    writer = typeset(list(_story(task, words)), words.text["title"])
    with atomic_write(task.output.path) as stream:
        writer.write(stream)


def _story(task: Task, words: Words) -> Iterator[Flowable]:
    settings = task.settings
    pages = [_page(task, words, name) for name in settings["pages"]]
    listed = [page for page in pages if page.name in settings["listed"]]
    pictures = {
        name: {**picture, "pdf": task.inputs[f"recorded {name}"].path}
        for name, picture in settings["pictures"].items()
    }
    yield from chapters.opening(words, listed, pictures)
    yield from _figures(listed, pages)
    yield from chapters.followup(words, pictures)
    yield from chapters.method(words, settings["recorded"], _provenance(task))
    yield from _figures([page for page in pages if page not in listed], pages)
    if pictures.keys() & words.text["audit"].keys():
        yield from (*chapters.audit_figures(words, pictures), *chapters.all_claims(words))


def _figures(shown: list[FigurePage], pages: list[FigurePage]) -> Iterator[Flowable]:
    for section, members in groupby(shown, lambda page: page.section):
        for position, page in enumerate(members):
            yield PageBreak()
            if not position:
                yield Anchor(f"section.{page.name}", section, 0)
            family = [x for x in pages if _family(x) == _family(page) and x is not page]
            yield from figure_page(page, family)


def _page(task: Task, words: Words, name: str) -> FigurePage:
    page = dict(task.settings["pages"][name])
    entry = {} if page["no_verdict"] else words.text["figures"].get(name, {})
    return FigurePage(
        name=name,
        pdf=task.inputs[f"picture {name}"].path,
        measurements=measure(read_table(task.inputs[f"table {name}"].path), page.pop("kind")),
        claims=words.rows(entry),
        notes=entry.get("notes", []),
        **page,
    )


def _family(page: FigurePage) -> str:
    """A figure and its companions share it."""
    return page.heading.partition(" (")[0]


def _provenance(task: Task) -> str:
    made = task.settings["provenance"]
    machine = computed_on(task.inputs[f"picture {name}"].path for name in task.settings["pages"])
    packages = ", ".join(f"{name} {version}" for name, version in made["packages"].items())
    return (
        f"The figures have the seed {task.settings['seed']}. "
        f"Commit: {made['commit'] or 'not known'}. "
        f"Python {machine['python']} on {machine['system']}, with {packages}."
    )
