"""The diagnosis of the chaining learners."""
