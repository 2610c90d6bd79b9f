"""Reading and writing files. All input is decoded in `text`; all file access is in `files`."""
