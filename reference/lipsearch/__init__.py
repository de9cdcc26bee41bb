"""Corruption-robust Lipschitz contextual search (arXiv:2307.13903), in exact arithmetic."""
