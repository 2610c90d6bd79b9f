"""Finding motifs afresh: seeds, EM, the search among widths, and the figures that compare them."""
