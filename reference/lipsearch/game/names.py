"""The names by which a game is asked for, and its limits."""

FUNCTIONS = ("tent", "linear", "sawtooth", "random", "zero", "constant", "top")  # L-Lipschitz.
ALL_FUNCTIONS = (*FUNCTIONS, "zigzag", "jump")
CONTEXTS = ("uniform", "repeated", "boundaries", "adaptive")
ADVERSARIES = (
    *("none", "random", "first", "flip-checks"),
    *("reset-mislead", "underprice", "weak", "stall"),
)
MAX_DELAY = 10_000  # A signal that is under way holds on to a state.
CONSTRUCTIONS = ("unknown-budget", "known-budget", "coin-flips")
