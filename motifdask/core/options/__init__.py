"""Options, each declared once for the command line, job files, manifests and the API.

A step's options are a frozen dataclass in the module of the step's name. No numpy here: `--help`
imports this package.
"""
