"""A folder that LaTeX compiles by itself: figures, tables, numbers, and a document of them."""

from pathlib import Path
from typing import Any

from stabreg._pipeline.drawing.tex import to_tex
from stabreg._pipeline.publishing.latex.numbers import in_math, numbers_file
from stabreg._pipeline.publishing.latex.tables import caption_of, tabulars
from stabreg._pipeline.publishing.quoted import quotable
from stabreg._pipeline.storage.folders import fill_folder
from stabreg._pipeline.storage.tables import read_table
from stabreg._pipeline.task import JobError, Task

# In points. A wider figure is taken to span both columns of a page that has two.
_WIDEST_COLUMN = 280
_NARROWEST_TEXT, _TALL_TEXT = 400, 720


def run(task: Task) -> str:
    figures, texts, body = task.settings["figures"], dict[str, str](), []
    values: dict[str, dict[str, str]] = {}
    files = {x: Path(y.path).read_bytes() for x, y in task.inputs.items() if not x.endswith(".csv")}
    for name, figure in figures.items():
        table = read_table(task.inputs[f"{name}.csv"].path)
        values |= (own := quotable(name, table, figure["kind"], in_math))
        try:
            picture = [rf"\centerline{{\includegraphics{{{name}.pdf}}}}"]
            caption = [rf"\caption{{{to_tex(figure['caption'])}}}", rf"\label{{fig:{name}}}"]
            made = {name: _float("figure", figure, picture + caption)}
            if "labels" in figure:
                caption = [rf"\caption{{{caption_of(figure, table)}}}", rf"\label{{tab:{name}}}"]
                setup = [r"\smallskip\centering\footnotesize\setlength\tabcolsep{3pt}"]
                made[f"{name}.table"] = _float(
                    "table", figure, [*caption, *setup, *tabulars(table, figure)]
                )
        except JobError as error:
            raise JobError(f"figures.{name}: {error}") from None
        texts |= {f"{stem}.tex": text for stem, text in made.items()}
        body += [_example(name, own), *(rf"\input{{{stem}.tex}}" for stem in made), r"\clearpage"]
    texts |= {"numbers.tex": numbers_file(values), "main.tex": _main(figures, body)}
    return fill_folder(task.output, files | {name: text.encode() for name, text in texts.items()})


def _float(kind: str, figure: dict[str, Any], lines: list[str]) -> str:
    kind += "*" * (figure["width"] > _WIDEST_COLUMN)
    return "\n".join(
        [rf"\begin{{{kind}}}[tbp]", *(f"  {x}" for x in lines), rf"\end{{{kind}}}", ""]
    )


def _example(name: str, values: dict[str, dict[str, str]]) -> str:
    start = rf"\noindent Figure~\ref{{fig:{name}}} is \texttt{{{to_tex(name)}}}."
    for quoted in (f"{series}.{key}" for series, keys in values.items() for key in keys):
        return rf"{start} Its value \texttt{{{to_tex(quoted)}}} is \stabreg{{{quoted}}}."
    return start


def _main(figures: dict[str, Any], body: list[str]) -> str:
    width = max(_NARROWEST_TEXT, *(figure["width"] for figure in figures.values()))
    paper = f"papersize={{{width + 100:.0f}bp,{_TALL_TEXT + 100}bp}}"
    lines = [
        "% Written by the target latex, which replaces it. Start your manuscript from a copy.",
        r"\documentclass{article}",
        r"\usepackage[T1]{fontenc}",
        r"\usepackage{lmodern,graphicx,booktabs,array}",
        rf"\usepackage[{paper},margin=50bp]{{geometry}}",
        r"\input{numbers.tex}",
        r"\begin{document}\raggedright",
        *body,
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
