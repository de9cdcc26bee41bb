"""Proves a regret bound for a learner's file, by finding a potential that pays for each round.

reading/ runs the file on symbols. search/ finds the potential, and is not trusted. by_z3.py or
by_coq.py checks it. statements/FromFile.v has the theorem that they apply.
"""
