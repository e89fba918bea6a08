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
# Something is too wide if it reaches past the window's edge, and is not inside anything that scrolls.
INSPECT = """() => {
  const main = document.querySelector("main"), copy = main.cloneNode(true);
  copy.querySelectorAll("pre, code, script, style, .katex, .megha").forEach((part) => part.remove());
  const scrolls = (part) => /auto|scroll|hidden/.test(getComputedStyle(part).overflowX);
  const wide = (part) => part.getBoundingClientRect().right > innerWidth + 1;
  const search = (part) =>
    wide(part) ? [part.textContent.slice(0, 60)] : scrolls(part) ? [] : [...part.children].flatMap(search);
  const errors = main.querySelectorAll(".katex-error, .katex [style*='204, 0, 0'], .katex [style*='cc0000']");
  return {
    text: main.textContent,
    prose: copy.textContent + document.querySelector("#quarto-sidebar").textContent,
    errors: [...errors].map((part) => part.textContent),
    wide: [...main.children].flatMap(search),
  };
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


def faults(page):
    seen = page.evaluate(INSPECT)
    found = {
        "raw LaTeX": RAW_LATEX.findall(seen["prose"]),
        "bad maths": seen["errors"],
        "directive": re.findall(r"^\s*#\s?\|.*", seen["text"], re.M),
        "too wide": seen["wide"],
    }
    return {kind: texts for kind, texts in found.items() if texts}


def test_every_page_renders_cleanly_on_a_phone(page, site, problems):
    page.set_viewport_size({"width": 375, "height": 700})
    for name in PAGES:
        page.goto(site + name)
        if widgets := len(parsed(SITE / name).select(".widget-output")):
            expect(page.locator(".megha")).to_have_count(widgets)
        problems += [f"{name}: {kind}: {texts}" for kind, texts in faults(page).items()]


def test_faults_are_noticed(page, site):
    page.goto(site + "paper/2_preliminaries.html")
    assert page.locator(".katex").count() > 20 and not faults(page)
    spoiled = '<p>$x$ \\(\\oops\\)</p>\n<pre>#| export</pre><p style="width: 2000px">wide</p>'
    page.locator("main").evaluate("(main, more) => main.insertAdjacentHTML('beforeend', more)", spoiled)
    page.evaluate("smalldocsMath()")
    assert set(faults(page)) == {"raw LaTeX", "bad maths", "directive", "too wide"}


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
