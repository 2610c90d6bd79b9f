"""Other programs, and results that the user already has, as finders of a vote."""
