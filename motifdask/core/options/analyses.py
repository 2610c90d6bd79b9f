"""The options of the analyses of whole runs."""

SAME_FAMILY = 0.75
"""Lower joins a half site to the whole (0.71), and related factors; higher splits one factor's motifs."""
