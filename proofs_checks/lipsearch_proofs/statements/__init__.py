"""What a sceptic must read. The rest of `lipsearch_proofs` only checks what stands here.

claims.py      what is claimed, and what each claim needs
Theorems.v     the theorems in Coq; Lemmas.v has the other claims
Game.v         the game that they speak of; Chaining.v is that of the chaining learners
cases.py       the situations that a lemma speaks of, and what the rules guarantee of them
invariants.py  what holds of every cell; induction.py derives what must be proved of it
conditions.py  all else that a lemma may assume
potentials.py  the loss that a cell may still cause
chaining_*.py  the same for our own learners, as are staircase_*.py
lemmas/        one round at a time, for a solver to prove
spec/          the spec's settings and steps, written out again for the tests
tested/        what ties the lemmas to the whole learner, on examples
"""
