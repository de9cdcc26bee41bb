"""What `ready`, `grid` and `schedule` gain. The argument, if any, is a folder of tables."""

import json
import sys

from benchmarks.data import figure_of, tables_in
from benchmarks.rivals import Ours, play
from helpers import lipsearch_process

TUNINGS = (
    {},
    *({"ready": ready} for ready in ("5", "3", "2.2")),
    *({"grid": grid} for grid in (30, 100, 1000)),
    *({"schedule": schedule} for schedule in (10, 10000)),
    *({"grid": grid, "ready": "3"} for grid in (30, 10)),
)
GAMES = ("", "--dimension 2", "--adversary underprice --budget 100")


def tent_loss(flags):
    command = f"run --learner pricing --json --horizon 100000 {flags}"
    return json.loads(lipsearch_process(*command.split()).stdout)["loss"]


def share_earned(set_, tuning):
    learner = Ours("pricing", 1, len(set_.values), **tuning)
    return figure_of(play(learner, set_.contexts, set_.values), set_, is_pricing=True)


if __name__ == "__main__":
    sets = [table[0] for folder in sys.argv[1:] if folder for table in tables_in(folder)]
    names = ["setting", "tent, d = 1", "d = 2", "d = 1, 100 lies", *(set_.name for set_ in sets)]
    print(f"| {' | '.join(names)} |\n{'|---' * len(names)}|")
    for tuning in TUNINGS:
        flags = " ".join(f"--{name} {value}" for name, value in tuning.items())
        cells = [f"{tent_loss(f'{flags} {game}'):,.0f}" for game in GAMES]
        cells += [f"{share_earned(set_, tuning):.0%}" for set_ in sets]
        print(f"| {f'`{flags}`' if flags else 'defaults'} | {' | '.join(cells)} |", flush=True)
