"""Runs an implementation, and puts a game's messages to it."""
