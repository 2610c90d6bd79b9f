"""Where given matrices match: each sequence's best hit, or every hit with its p-value."""
