"""The search: a state that masking renews, proposers, one ranking and one loop."""
