"""Which tasks run, in what order.

`plan` turns a job into units, `execute` runs them through `tasks`, and each step (`discover` and
the others) is a module with one `Step` in it.
"""
