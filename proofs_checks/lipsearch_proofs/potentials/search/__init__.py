"""Looks for a potential. Nothing here is trusted.

regions.py cuts the cells of each shape into regions, and layers.py finds smaller pieces in them.
attempts.py asks for a linear form on each piece, which pays for each of the moves of moves.py.
program.py solves for those forms, and finding.py decides what to try next.
"""
