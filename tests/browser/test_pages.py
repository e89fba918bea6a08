"""Every page of the built site: its links, its maths, its width on a phone, and search."""

import re
from functools import cache
from importlib import import_module
from inspect import ismodule
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tools.notebooks import all_notebooks
from tools.site.settings import SITE, SOURCES

PAGES = [path.relative_to(SOURCES).with_suffix(".html").as_posix() for path in all_notebooks()]
RAW_LATEX = re.compile(r".{0,30}(?:\$|\\[(\[]|\\[a-zA-Z]{2,}|^:::).{0,30}", re.M)
PROSE = """() => {
  const copy = document.querySelector("main").cloneNode(true);
  copy.querySelectorAll("pre, code, script, style, .katex, .megha").forEach((part) => part.remove());
  return copy.textContent + document.querySelector("#quarto-sidebar").textContent;
}"""
# What reaches past the right edge of the window, unless it is inside something that scrolls.
OVERFLOW = """() => {
  const scrolls = (part) => /auto|scroll|hidden/.test(getComputedStyle(part).overflowX);
  const wide = (part) => part.getBoundingClientRect().right > innerWidth + 1;
  const search = (part) =>
    wide(part) ? [part.textContent.slice(0, 60)] : scrolls(part) ? [] : [...part.children].flatMap(search);
  return [...document.querySelector("main").children].flatMap(search);
}"""


@cache
def parsed(path):
    """The page without its syntax colouring, which is most of its elements."""
    text = re.sub(r'</?span[^>]*>|<a href="#cb[^>]*></a>', "", path.read_text(encoding="utf-8"))
    return BeautifulSoup(text, "html.parser")


@cache
def anchors(path):
    return {element["id"] for element in parsed(path).select("[id]")}


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(site, name):
    path, broken = SITE / name, []
    for element in parsed(path).select("[href], [src]"):
        link = urlsplit(element.get("href") or element.get("src") or "")
        if link.scheme or link.netloc:
            continue
        target = (path.parent / unquote(link.path)).resolve() if link.path else path
        target = target / "index.html" if target.is_dir() else target
        if not target.exists() or (link.fragment and unquote(link.fragment) not in anchors(target)):
            broken.append(link.geturl())
    assert not broken
    ids = [element["id"] for element in parsed(path).select("main [id]")]
    assert not {each for each in ids if ids.count(each) > 1}
    assert parsed(path).select("#quarto-sidebar a.active"), "the sidebar does not list this page"


def test_every_page_renders_cleanly_on_a_phone(page, site, problems):
    page.set_viewport_size({"width": 375, "height": 700})
    formulas = 0
    for name in PAGES:
        page.goto(site + name)
        expect(page.locator(".megha")).to_have_count(page.locator(".widget-output").count())
        found = {
            "raw LaTeX": RAW_LATEX.findall(page.evaluate(PROSE)),
            "bad maths": page.locator(".katex-error, .katex [style*='cc0000']").all_text_contents(),
            "directive": re.findall(r"^\s*#\s?\|.*", page.locator("main").text_content(), re.M),
            "too wide": page.evaluate(OVERFLOW),
        }
        problems += [f"{name}: {kind}: {text}" for kind, texts in found.items() for text in texts]
        formulas += page.locator(".katex").count()
    assert formulas > 100


def test_shown_and_hidden_cells(site):
    for path, name in zip(all_notebooks(), PAGES, strict=True):
        blocks = parsed(SITE / name).select("pre.sourceCode, .sourceCode pre")
        every = {block.get_text().strip() for block in blocks}
        unfolded = {block.get_text().strip() for block in blocks if not block.find_parent("details")}
        for cell in nbformat.read(path, as_version=4).cells:
            code = re.sub(r"^#\|.*\n", "", cell.source, flags=re.M).strip()
            if cell.source.startswith("#| exports\n"):
                assert code in unfolded, name
            if cell.source.startswith(("#| hide\n", "#| echo: false\n")):
                assert code not in every, name


def test_each_result_links_to_its_code_and_back(site):
    results = 0
    for name in PAGES:
        for line in parsed(SITE / name).select("main p"):
            if not line.get_text().startswith("Code:"):
                continue
            result, results = line.find_previous("a", id=True), results + 1
            for link in (urlsplit(each["href"]) for each in line.select("a:has(code)")):
                home = ((SITE / name).parent / link.path).resolve() if link.path else SITE / name
                block = parsed(home).find(id=link.fragment).find_parent(class_="exported")
                assert link.fragment in block.find("pre").get_text()
                assert result["id"] in [urlsplit(back["href"]).fragment for back in block.select("p a")]
    assert results >= 14  # the paper's numbered results


def test_search_finds_a_page(page, site):
    page.goto(site)
    expect(page.locator("main img").first).to_be_visible()
    page.locator(".smalldocs-search input:visible").first.fill("bisection")
    page.locator(".search-result[href*='4_0_house_types']").first.click()
    expect(page.locator("#theorem-4-1")).to_have_count(1)


def test_the_reference_has_every_public_name(site):
    modules = [import_module(name) for name in ("megha", "megha.generators", "megha.plots", "megha.widgets")]
    public = {
        f"{module.__name__}.{name}"
        for module in modules
        for name in module.__all__
        if not ismodule(getattr(module, name))
    }
    assert "megha.solve" in public and public <= anchors(SITE / "api/reference.html")
