"""A learner that is kept: its saves, its lock, its trace and its pipes."""
