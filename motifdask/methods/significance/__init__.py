"""Whether a motif tells the input from a control, or from chance."""
