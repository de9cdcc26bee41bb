"""Judges other implementations against the specification."""
