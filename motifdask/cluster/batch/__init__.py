"""Workers as jobs of SLURM, PBS and the like, through dask-jobqueue."""
