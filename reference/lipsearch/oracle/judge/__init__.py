"""Decides whether a game's guesses are ones that the specification allows."""
