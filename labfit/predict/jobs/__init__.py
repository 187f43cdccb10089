"""One module for each job of `labfit predict`."""
