"""Does `conform` catch every planted fault, and pass every legal variant over many seeds?"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import product

from lipsearch.learners.settings import LEARNERS
from lipsearch.oracle.conformance import GENERATED_GAMES
from lipsearch.oracle.strategies import generated_games
from ports.build import JAVASCRIPT, c_port, verdict
from ports.edits import FAULTS, VARIANTS

IN_JAVASCRIPT = "JavaScript: max S first, boundaries owned by the lower cell"


def try_fault(fault):
    with tempfile.TemporaryDirectory() as folder:
        found = verdict(c_port(folder, fault.edits), fault.learner)
    is_caught = not found["conforms"] and not found.get("undecided")
    cells = (fault.learner, fault.description, found["round"] if is_caught else "MISSED")
    named = ", ".join(found.get("mistakes", [])[:1])
    return is_caught, f"| {' | '.join(map(str, cells))} | {named} |"


def false_alarms(seed):
    """The directed games are the same for every seed, so seed 0 alone plays them."""
    alarms = []
    with tempfile.TemporaryDirectory() as folder:
        games = {name: seed and generated_games(name, GENERATED_GAMES, seed) for name in LEARNERS}
        for variant, learner in product([*VARIANTS, IN_JAVASCRIPT], LEARNERS):
            command = c_port(folder, VARIANTS[variant]) if variant in VARIANTS else JAVASCRIPT
            found = verdict(command, learner, seed, games=games[learner])
            if not found["conforms"]:
                alarms.append(f"{variant}; {learner}; seed {seed}: {found['cause']}")
    return alarms


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if sys.argv[1:] else 100
    with ProcessPoolExecutor() as pool:
        caught, rows = zip(*pool.map(try_fault, FAULTS), strict=True)
        print("| learner | fault | rounds in the shrunk game | named as |\n|---|---|---|---|")
        print(*rows, f"\n{sum(caught)} of {len(caught)} faults caught", sep="\n", flush=True)
        alarms = [alarm for some in pool.map(false_alarms, range(seeds)) for alarm in some]
    runs = seeds * len(LEARNERS) * (len(VARIANTS) + 1)
    print(*alarms, f"{len(alarms)} false alarms in {runs} verdicts over {seeds} seeds", sep="\n")
    sys.exit(bool(alarms) or not all(caught))
