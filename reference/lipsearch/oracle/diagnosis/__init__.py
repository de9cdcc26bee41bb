"""Explains a fault, and names the known mistakes that would cause it."""
