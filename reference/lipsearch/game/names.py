"""The names by which a game is asked for, and its limits."""

FUNCTIONS = ("tent", "linear", "sawtooth", "random", "zero", "constant", "top")
CONTEXTS = ("uniform", "repeated", "boundaries", "adaptive")
ADVERSARIES = ("none", "random", "first", "flip-checks", "reset-mislead", "underprice", "weak")
MAX_DELAY = 10_000  # A signal that is under way holds on to a state.
CONSTRUCTIONS = ("unknown-budget", "known-budget", "coin-flips")
