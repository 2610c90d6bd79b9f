"""Sequences, matrices, sites, options and errors."""
