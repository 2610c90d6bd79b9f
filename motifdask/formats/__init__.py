"""File formats. They get their bytes and text from `files`."""
