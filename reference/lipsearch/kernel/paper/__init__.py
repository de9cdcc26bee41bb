"""The paper's learners: a partition of the cube, in which a round reads one cell."""
