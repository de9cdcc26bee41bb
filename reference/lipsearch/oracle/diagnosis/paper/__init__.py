"""The diagnosis of the paper's learners."""
