"""The judge, games and diagnosis of the chaining learners."""
