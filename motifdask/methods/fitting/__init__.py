"""EM: its seeds, its priors, its moves between frames, and the subsamples that it runs on."""
