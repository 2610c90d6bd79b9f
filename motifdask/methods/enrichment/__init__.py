"""Which motifs of a library are enriched in a dataset."""
