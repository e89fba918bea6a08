"""Copy nbs/ to _proc/, as plain notebooks that Quarto or smalldocs can render without running them."""

import re
import shutil
from collections.abc import Iterator, Mapping
from typing import Any

import yaml
from fastcore.nbio import mk_cell, read_nb, write_nb
from nbdev.process import NBProcessor
from nbdev.processors import hide_line, strip_ansi

from tools.notebooks import all_notebooks
from tools.site.crosslinks import Place, defined_names, links_back, results_by_code
from tools.site.live import only_imports, run_marked_cells
from tools.site.settings import ROOT, SOURCES, STAGE, BuildError, setting

EXPORTED = {"export", "exports", "exporti"}
TITLE = re.compile(r"\s*# (?P<title>.+)\s*(?:^> (?P<description>.+))?", re.M)


def front_matter(page: str, notebook: Any) -> Any:
    """Take the title and description out of the first cell."""
    first = notebook.cells[0]
    if not (match := TITLE.match(first.source)):
        raise BuildError(f"nbs/{page} must begin with a Markdown cell that starts '# Title'")
    first.source = first.source[match.end() :]
    fields: dict[str, Any] = {name: text for name, text in match.groupdict().items() if text}
    order = setting("reading_order").split()
    if (name := page.removesuffix(".ipynb")) in order:
        fields["order"] = order.index(name)
    return mk_cell(f"---\n{yaml.safe_dump(fields, allow_unicode=True)}---\n", "raw")


def exported_cells(page: str, cell: Any, results: Mapping[Place, list[Place]]) -> Iterator[Any]:
    """An exported cell with its anchors and links back. Only `exports` starts unfolded."""
    names = defined_names(cell.source)
    links = links_back(page, names, results)
    if "exports" not in cell.directives_ and not links:
        listed = ", ".join(names[:4]) + (", …" if len(names) > 4 else "")
        summary = f"Source of {listed}" if names else "Source"
        cell.source = f'#| code-fold: true\n#| code-summary: "{summary}"\n{cell.source}'
    anchors = "".join(f'<a id="{name}"></a>' for name in names)
    opening = f":::: {{.exported}}\n\n```{{=html}}\n{anchors}\n```\n"
    yield mk_cell(opening + (f"\n::: {{.carries-out}}\n{links}\n:::" if links else ""), "markdown")
    yield cell
    yield mk_cell("::::", "markdown")


def yield_anchors(source: str, taken: set[str]) -> str:
    """Give another anchor to a heading, such as "Join", whose own would be a function's name."""

    def rename(heading: re.Match[str]) -> str:
        anchor = heading[1].lower()
        return f"{heading[0]} {{#{anchor}-section}}" if anchor in taken else heading[0]

    return re.sub(r"^##+ `?(\w+)`?$", rename, source, flags=re.M)


def visible_cells(page: str, notebook: Any, results: Mapping[Place, list[Place]]) -> Iterator[Any]:
    exported = [cell for cell in notebook.cells if EXPORTED & cell.directives_.keys()]
    taken = {name for cell in exported for name in defined_names(cell.source)}
    for cell in notebook.cells:
        if "hide" in cell.directives_ or not cell.source.strip():
            continue
        if cell.cell_type == "markdown":
            cell.source = yield_anchors(cell.source, taken)
        if not EXPORTED & cell.directives_.keys():
            if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
                if "fig-alt" not in cell.directives_:
                    cell.source = f"#| fig-alt: The figure that this cell draws\n{cell.source}"
            yield cell
        elif not only_imports(cell.source):
            yield from exported_cells(page, cell, results)


def stage() -> None:
    shutil.rmtree(STAGE, ignore_errors=True)
    skipped = shutil.ignore_patterns(".*", "_*", "*.ipynb")
    shutil.copytree(SOURCES, STAGE, ignore=skipped)
    shutil.copy(ROOT / "_quarto.yml", STAGE)
    notebooks = {path.relative_to(SOURCES).as_posix(): read_nb(path) for path in all_notebooks()}
    results = results_by_code(notebooks)
    for page, notebook in notebooks.items():
        run_marked_cells(page, notebook)
        NBProcessor(nb=notebook, procs=[hide_line, strip_ansi], rm_directives="quarto").process()
        notebook.cells = [front_matter(page, notebook), *visible_cells(page, notebook, results)]
        write_nb(notebook, STAGE / page)
