"""Build the documentation site from the notebooks and `_quarto.yml`."""
