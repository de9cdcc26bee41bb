"""The names by which a game is asked for."""

FUNCTIONS = ("tent", "linear", "sawtooth", "random", "zero", "constant", "top")
CONTEXTS = ("uniform", "repeated", "boundaries", "adaptive")
ADVERSARIES = ("none", "random", "first", "flip-checks", "reset-mislead", "underprice", "weak")
CONSTRUCTIONS = ("unknown-budget", "known-budget", "coin-flips")
