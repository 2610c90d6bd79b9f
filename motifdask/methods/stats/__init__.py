"""The test of a score given covariates, centrality, the false discovery rate and ROC curves."""
