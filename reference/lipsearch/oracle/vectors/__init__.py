"""Test vectors: short games that each show one fault."""
