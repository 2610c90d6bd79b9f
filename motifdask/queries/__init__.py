"""Polars lazy queries over the tables of a run."""
