"""Python as Gallina. Whatever is not known to mean the same in both is refused by name.

Where the Python returns, the Coq definition has the same value. A function that can raise, divide
by zero or index past an end has a twin, NAME_raises, which is true wherever it does.
"""
