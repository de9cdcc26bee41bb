"""Experiments: sweeps, fits, figures and reports."""
