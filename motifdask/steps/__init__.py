"""Work on one dataset. Each step has a folder, and one line in `registry`."""
