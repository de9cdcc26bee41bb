"""Reads a user's table or row, and remembers its columns."""
