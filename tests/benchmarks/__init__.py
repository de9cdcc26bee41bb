"""Measurements that are too slow or too noisy for tests. docs/ quotes their output."""
