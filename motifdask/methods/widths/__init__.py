"""One motif at every width, and the figures by which the widths are compared."""
