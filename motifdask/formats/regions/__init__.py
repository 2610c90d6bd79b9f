"""Places in a genome or on sequences, and the genome's file."""
