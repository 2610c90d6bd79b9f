"""What is hidden from a search and its test because it is no independent evidence, and the notes that say so."""
