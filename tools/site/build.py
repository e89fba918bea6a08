"""Render the staged notebooks with smalldocs, and point the pages at the site's own libraries."""

import shutil
from pathlib import Path

from smalldocs.config import BuildError as RenderError
from smalldocs.layout import KATEX
from smalldocs.site import build as render

from tools.notebooks import WIDGET_VIEW
from tools.site.libraries import copy_libraries
from tools.site.settings import SITE, STAGE, BuildError
from tools.site.stage import stage

# RequireJS comes last, once the page has loaded: KaTeX would otherwise register with it and never run.
WIDGET_LOADER = """<script>
addEventListener("load", () => {
  const load = (path, then) =>
    document.head.append(Object.assign(document.createElement("script"), { src: path, onload: then }));
  load("LIBRARIES/requirejs/require.js", () => {
    require.config({ waitSeconds: 0, paths: { anywidget: "LIBRARIES/anywidget" } });
    load("LIBRARIES/widgets/embed-amd.js");
  });
});
</script>"""


def use_own_libraries(page: Path, site: Path) -> None:
    libraries = "./" + "../" * (len(page.relative_to(site).parts) - 1) + "site_libs"
    text = page.read_text(encoding="utf-8").replace(KATEX, f"{libraries}/katex")
    if f'<script type="{WIDGET_VIEW}">' in text:
        text = text.replace("</head>", WIDGET_LOADER.replace("LIBRARIES", libraries) + "</head>", 1)
    page.write_text(text, encoding="utf-8")


def build() -> list[str]:
    """Build the site, and return the renderer's warnings."""
    stage()
    try:
        rendered = render(STAGE, quiet=True)
    except RenderError as error:
        raise BuildError(str(error)) from error
    for page in rendered.out.rglob("*.html"):
        use_own_libraries(page, rendered.out)
    copy_libraries(rendered.out / "site_libs")
    shutil.rmtree(SITE, ignore_errors=True)
    rendered.out.rename(SITE)
    print(f"Built {len(rendered.pages)} pages in {SITE.name}/.")
    return list(rendered.warnings)
