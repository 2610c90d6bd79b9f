"""The command line: parse, call the API, print. Each command is `command` in the module of its name."""
