# The site's configuration. Paths are relative to nbs/, where a link to this file lets nbdev find it.
project:
  type: website
  output-dir: _docs

website:
  title: megha
  description: Minimum envy house allocation on a social graph
  favicon: favicon.svg
  page-navigation: true
  navbar:
    search: true
    left:
      - text: Paper
        href: paper/1_introduction.ipynb
      - text: Widgets
        href: guide/explorer.ipynb
      - text: Reference
        href: api/reference.ipynb
  sidebar:
    style: floating
    collapse-level: 1
    contents:
      - text: Overview
        href: index.ipynb
      - section: The paper
        contents: paper/*.ipynb
      - section: Guide
        contents: guide/*.ipynb
      - section: Inside the solver
        contents: solver/*.ipynb
      - section: API
        contents:
          - api/*.ipynb
          - section: The model
            contents: api/model/*.ipynb
          - section: Reading files
            contents: api/files/*.ipynb
          - section: The command line
            contents: api/cli/*.ipynb
          - section: Widgets
            contents: api/widgets/*.ipynb

format:
  html:
    theme: default
    css: styles.css
    toc: true
