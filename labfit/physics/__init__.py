"""Equations, in SI, on NumPy arrays. Nothing here imports the rest of labfit."""
