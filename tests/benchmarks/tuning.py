"""What `ready`, `grid` and `schedule` gain. The argument is ggplot2's diamonds table as CSV."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor

from helpers import lipsearch_process

TUNINGS = (
    *("", "--ready 5", "--ready 3", "--ready 2.2"),
    *("--grid 30", "--grid 100", "--grid 1000", "--schedule 10", "--schedule 10000"),
    *("--grid 30 --ready 3", "--grid 10 --ready 3"),
)


def run(flags, *more):
    result = lipsearch_process("run", "--learner", "pricing", "--json", *flags.split(), *more)
    return json.loads(result.stdout)


def row(tuning):
    tent = f"--horizon 100000 {tuning}"
    games = (tent, f"{tent} --dimension 2", f"{tent} --adversary underprice --budget 100")
    cells = [f"{run(game)['loss']:,.0f}" for game in games]
    for path in sys.argv[1:]:
        found = run(f"--context carat --value price --shuffle {tuning}", "--data", path)
        cells.append(f"{1 - found['loss'] / found['total_value']:.0%}")
    return f"| {f'`{tuning}`' if tuning else 'defaults'} | {' | '.join(cells)} |"


if __name__ == "__main__":
    print("| setting | tent, d = 1 | d = 2 | d = 1, 100 lies |" + " diamonds |" * len(sys.argv[1:]))
    print("|---" * (3 + len(sys.argv)) + "|")
    with ThreadPoolExecutor(2) as pool:
        print(*pool.map(row, TUNINGS), sep="\n")
