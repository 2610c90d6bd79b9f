"""What an INPUT is: a file, a folder, a manifest or a job file."""
