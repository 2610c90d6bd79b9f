"""Motif files, one module for each dialect."""
