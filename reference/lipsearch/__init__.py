"""Corruption-robust Lipschitz contextual search (arXiv:2307.13903), in exact arithmetic.

These names, and those in `lipsearch.rules` and `lipsearch.testing`, are the public interface.
"""

from lipsearch import rules
from lipsearch.base.errors import EmptyRangeError, InputError, LipsearchError
from lipsearch.formats import pickles
from lipsearch.formats.snapshots import load, save
from lipsearch.game.theorem import bound
from lipsearch.lab.games import Game, play
from lipsearch.service.kept import KeptLearner
from lipsearch.shell.settings import Settings, known_budget_schedule
from lipsearch.shell.state import Query, State, start

__version__ = "0.4.0"

pickles.register_earlier_names()

__all__ = [
    "EmptyRangeError",
    "Game",
    "InputError",
    "KeptLearner",
    "LipsearchError",
    "Query",
    "Settings",
    "State",
    "bound",
    "known_budget_schedule",
    "load",
    "play",
    "rules",
    "save",
    "start",
]
