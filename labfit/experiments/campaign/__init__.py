"""Fits across datasets."""
