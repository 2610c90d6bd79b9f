"""Bytes and text: local and remote files, pipes, compression and encodings. No file format is known here."""
