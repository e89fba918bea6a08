"""The benchmark behind the benchmark page."""
