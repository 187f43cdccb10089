"""Bytes -> sheets of cells that know how they were shown."""
