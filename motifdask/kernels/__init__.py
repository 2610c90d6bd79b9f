"""numba functions over plain arrays. Import a module only where it is used: numba loads slowly."""
