"""Windows scored against matrices: best hits, sums of odds, sites at a cut-off, and hits with p-values."""
