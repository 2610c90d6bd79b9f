"""Annotations of genes, lists of genes, and the promoters and UTRs that the two give."""
