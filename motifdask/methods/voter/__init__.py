"""From the motifs of many finders to one answer: `election` runs the `published` or the `weighted` vote."""
