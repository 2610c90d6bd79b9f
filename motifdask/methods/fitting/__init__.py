"""EM from given starts: its priors, its moves between frames, and the samples that it runs on."""
