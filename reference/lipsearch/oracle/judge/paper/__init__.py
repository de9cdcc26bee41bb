"""The judge of the paper's learners, which searches among owners, orders and near ties."""
