"""The staircase's growth in T and its memory under `run`, and its speed beside Vowpal Wabbit."""

from benchmarks.chaining_speed import compare
from benchmarks.speed import measure

LEARNER = "absolute-staircase"


def growth():
    print("| d | 10^5 rounds | 10^6 rounds | ratio | peak memory |\n|---|---|---|---|---|")
    for dimension in (1, 4):
        game = ("run", "--learner", LEARNER, "--dimension", dimension, "--horizon")
        (short, _), (long, size) = (measure(*game, n, in_cpu_time=True) for n in (10**5, 10**6))
        times = f"{short:.1f} s | {long:.1f} s | {long / short:.1f}"
        print(f"| {dimension} | {times} | {size:.0f} MB |", flush=True)


if __name__ == "__main__":
    growth()
    compare(LEARNER)
