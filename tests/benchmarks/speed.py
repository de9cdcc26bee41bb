"""Rounds per second beside the transcriptions and the C port; growth in T; memory; start-up."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from array import array
from fractions import Fraction
from pathlib import Path
from random import Random

import lipsearch
from lipsearch.formats.messages import settings_fields
from lipsearch.learners.number import Number
from transcription import transcribe

LIPSEARCH = [sys.executable, "-m", "lipsearch"]


def tent_rounds(dimension, count, repeated=False):
    random = Random(0)
    points = [
        tuple(random.random() for _ in range(dimension)) for _ in range(1 if repeated else count)
    ]
    rounds = [(x, 1 - max(abs(a - 0.5) for a in x)) for x in points]
    return rounds * count if repeated else rounds


def time_reference(settings, rounds):
    rounds = [(x, Number(value)) for x, value in rounds]
    state, began = lipsearch.start(settings), time.process_time()
    for x, value in rounds:
        query = state.ask(x)
        state = query.answer(query.guess > value)
    return time.process_time() - began


def time_transcription(settings, rounds, number):
    rounds = [(tuple(map(number, x)), number(value)) for x, value in rounds]
    learner, began = transcribe(settings, number), time.process_time()
    for x, value in rounds:
        learner.observe(learner.guess(x) > value)
    return time.process_time() - began


def time_c(program, settings, rounds):
    data = array("d", (a for x, value in rounds for a in (*x, value))).tobytes()
    command = [program, json.dumps(settings_fields(settings))]
    return float(subprocess.run(command, input=data, capture_output=True, check=True).stdout)


def compare(folder):
    program = None
    if shutil.which("cc"):
        program, source = folder / "port_speed", Path(__file__).with_name("port_speed.c")
        subprocess.run(["cc", "-O2", "-o", program, source, "-lm"], check=True)
    print("| learner | d | rounds/s | × Fraction | × float | × C |\n|---|---|---|---|---|---|")
    for learner, dimension in (("absolute", 1), ("absolute", 2), ("pricing", 1), ("pricing", 2)):
        settings, rounds = (
            lipsearch.Settings(learner, dimension, 1, 10**5),
            tent_rounds(dimension, 10**5),
        )
        trials = [
            (
                time_reference(settings, rounds),
                time_transcription(settings, rounds, Fraction),
                time_transcription(settings, rounds, float),
                time_c(program, settings, rounds) if program else float("nan"),
            )
            for _ in range(7)
        ]
        ours, *others = map(min, zip(*trials, strict=True))
        ratios = " | ".join(f"{other / ours:.3g}" for other in others)
        print(f"| {learner} | {dimension} | {10**5 / ours:,.0f} | {ratios} |", flush=True)


def growth():
    def best(learner, dimension, horizon, repeated):
        settings = lipsearch.Settings(learner, dimension, 1, horizon)
        rounds = tent_rounds(dimension, horizon, repeated)
        return min(time_reference(settings, rounds) for _ in range(3))

    print(
        "\n| learner | 10^6 / 10^5 rounds, uniform | repeated | d = 20 / d = 2 |\n|---|---|---|---|"
    )
    for learner in ("absolute", "pricing"):
        ratios = [best(learner, 1, 10**6, r) / best(learner, 1, 10**5, r) for r in (False, True)]
        ratios.append(best(learner, 20, 10**5, False) / best(learner, 2, 10**5, False))
        print(f"| {learner} | {' | '.join(f'{ratio:.1f}' for ratio in ratios)} |", flush=True)


def measure(*arguments):
    """Seconds and peak megabytes. A child starts with its parent's peak, so this runs first."""
    began = time.monotonic()
    child = subprocess.Popen([*LIPSEARCH, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, arguments
    return time.monotonic() - began, usage.ru_maxrss / 1024


def footprint(folder):
    print("| 10^6 rounds | `run --trace` | `check` |\n|---|---|---|")
    trace = folder / "trace.jsonl"
    for learner, dimension in (("absolute", 1), ("absolute", 2), ("pricing", 1)):
        game = ("--learner", learner, "--dimension", dimension, "--horizon", 10**6)
        both = (measure("run", *game, "--trace", trace), measure("check", trace))
        cells = " | ".join(f"{seconds:.0f} s, {size:.0f} MB" for seconds, size in both)
        print(f"| {learner}, d = {dimension} | {cells} |", flush=True)
    print(f"\n`lipsearch --help`: {min(measure('--help')[0] for _ in range(5)):.2f} s\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        footprint(Path(name))
        compare(Path(name))
        growth()
