"""From the motifs of many finders to one answer: as MotifVoter prints it (`published`), or by `evidence`."""
