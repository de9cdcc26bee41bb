"""Has Coq's kernel check whole claims, about definitions that are generated from the Python."""
