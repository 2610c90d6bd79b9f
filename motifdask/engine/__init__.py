"""Plan, execute and resume a job. The engine knows the steps only through their registry."""
