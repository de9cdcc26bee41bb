"""The chaining learners, which are ours: a round reads a path of nested cells."""
