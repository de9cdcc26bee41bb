"""The chaining learner beside Vowpal Wabbit; its growth in T; its memory. All in CPU time."""

import resource
import time
from random import Random

import lipsearch
from benchmarks.rivals import Wabbit
from benchmarks.speed import start_clock, tent_rounds
from lipsearch.game.runtime import in_parallel, relax_collector

ROUNDS = 10**5


def time_ours(learner, dimension, rounds):
    state = lipsearch.start(lipsearch.Settings(learner, dimension, 1, ROUNDS))
    began = start_clock()
    for x, value in rounds:
        query = state.ask(x)
        state = query.answer(float(query.guess) > value)
    return time.process_time() - began


def time_wabbit(rounds):
    learner, began = Wabbit(1 / 2, is_tuned=False), start_clock()
    for x, value in rounds:
        guess, features = learner.guess(x)
        learner.observe(features, guess > value)
    return time.process_time() - began


def compare(learner):
    print("\n| d | rounds/s | Vowpal Wabbit | ratio |\n|---|---|---|---|")
    for dimension in (1, 4):
        rounds = tent_rounds(dimension, ROUNDS)
        trials = [(time_ours(learner, dimension, rounds), time_wabbit(rounds)) for _ in range(3)]
        ours, theirs = map(min, zip(*trials, strict=True))
        rates = f"{ROUNDS / ours:,.0f} | {ROUNDS / theirs:,.0f}"
        print(f"| {dimension} | {rates} | {theirs / ours:.2f} |", flush=True)


def long_game(dimension):
    """A long game and a short one. They take turns, so that a busy machine slows both alike."""
    relax_collector()
    settings, random = lipsearch.Settings("absolute-chaining", dimension, 1, ROUNDS), Random(0)

    def advance(state):
        began = time.process_time()
        for _ in range(ROUNDS // 10):
            x = [random.random() for _ in range(dimension)]
            query = state.ask(x)
            state = query.answer(float(query.guess) > 1 - max(abs(a - 0.5) for a in x))
        return state, time.process_time() - began

    long = short = lipsearch.start(settings)
    long_time = short_time = 0
    for _ in range(10):
        for _ in range(10):
            long, seconds = advance(long)
            long_time += seconds
        short, seconds = advance(short)
        short_time += seconds
    return short_time, long_time, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def growth():
    print("| d | 10^5 rounds | 10^6 rounds | ratio | peak memory |\n|---|---|---|---|---|")
    for dimension in (1, 4):
        # A process of its own, started while this one is small, so that the peak is the game's.
        ((short, long, size),) = in_parallel(long_game, [dimension], 1)
        times = f"{short:.1f} s | {long:.0f} s | {long / short:.1f}"
        print(f"| {dimension} | {times} | {size:.0f} MB |", flush=True)


if __name__ == "__main__":
    growth()
    compare("absolute-chaining")
