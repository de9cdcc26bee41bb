"""Turns a learner's file into decision trees. purity.py admits it, and steps.py runs it on symbols.

The search reads these trees, and Z3's check trusts them. Coq's check does not.
"""
