"""The game around a learner, and what the analysis knows that the learner does not."""
