"""The learners, as plain functions on frozen values. All of this package is generated into Coq."""
