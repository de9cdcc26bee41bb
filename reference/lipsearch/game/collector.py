"""Python's cycle collector, which only the commands tune: a library must leave it alone."""

import gc


def relax_collector() -> None:
    """States hold no cycles, yet walking a million cells again and again dominates long games."""
    gc.set_threshold(5_000_000)
