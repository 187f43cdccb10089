"""The web page: a thin layer over the API, for one user on one computer."""
