"""Running tasks, in this process or on Dask. Nothing here knows what the tasks are about."""
