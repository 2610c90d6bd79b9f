"""Improving a given matrix against a control."""
