"""The run folder: its manifest, its tables and their schemas."""
