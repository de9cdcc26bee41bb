"""The judge of the chaining learners."""
