"""A folder for each kind of problem, with its kernels beside it."""
