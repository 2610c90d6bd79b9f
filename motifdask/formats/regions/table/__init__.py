"""How a table of regions is laid out, and what its columns mean."""
