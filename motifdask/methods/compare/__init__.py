"""How alike two motifs are."""
