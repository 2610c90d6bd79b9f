"""One module for each verb, with its click `command`. Those of the steps are all made by `step`."""
