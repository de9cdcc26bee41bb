"""What a sceptic must read: the claims, and the cases, invariants and lemmas that state them.

The rest of `lipsearch_proofs` only checks what stands here.
"""
