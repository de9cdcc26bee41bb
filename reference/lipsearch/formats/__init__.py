"""Readers and writers: numbers, traces, snapshots and tables."""
