"""What no solver here can reach, tried on examples. Importing this package enters the tests.

Each compares the code that ships with the spec, written out again in the plainest way.
"""

from lipsearch_proofs.statements.tested import (
    addresses,
    attacks,
    chaining,
    chaining_steps,
    games,
    late,
    plans,
    sums,
)

__all__ = ["addresses", "attacks", "chaining", "chaining_steps", "games", "late", "plans", "sums"]
