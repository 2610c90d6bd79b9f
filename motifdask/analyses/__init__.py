"""Work on whole runs, and the simulation of datasets to run on."""
