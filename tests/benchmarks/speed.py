"""Rounds per second beside the transcriptions and the C port; growth in T; memory; start-up."""

import gc
import json
import os
import shutil
import subprocess
import tempfile
import time
from array import array
from fractions import Fraction
from pathlib import Path
from random import Random

import lipsearch
from helpers import LIPSEARCH
from lipsearch.base.number import Number
from lipsearch.files.messages import settings_fields
from transcription import transcribe


def tent_rounds(dimension, count):
    random = Random(0)
    points = (tuple(random.random() for _ in range(dimension)) for _ in range(count))
    return [(x, 1 - max(abs(a - 0.5) for a in x)) for x in points]


def start_clock():
    """The inputs are set aside first, so that the collector's time is the learner's own."""
    gc.collect()
    gc.freeze()
    return time.process_time()


def time_reference(settings, rounds):
    rounds = [(x, Number(value)) for x, value in rounds]
    state, began = lipsearch.start(settings), start_clock()
    for x, value in rounds:
        query = state.ask(x)
        state = query.answer(query.guess > value)
    return time.process_time() - began


def time_transcription(settings, rounds, number):
    rounds = [(tuple(map(number, x)), number(value)) for x, value in rounds]
    learner, began = transcribe(settings, number), start_clock()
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
    def by_command(learner, horizon, contexts="uniform", dimension=1):
        flags = ("--learner", learner, "--horizon", horizon, "--dimension", dimension)
        return min(measure("run", *flags, "--contexts", contexts)[0] for _ in range(2))

    def in_library(learner, horizon):
        settings, rounds = lipsearch.Settings(learner, 1, 1, horizon), tent_rounds(1, horizon)
        return min(time_reference(settings, rounds) for _ in range(2))

    print("\n| learner | `run`, uniform | `run`, repeated | library, uniform | d = 20 over d = 2 |")
    print("|---|---|---|---|---|")
    for name in ("absolute", "pricing"):
        ratios = (
            by_command(name, 10**6) / by_command(name, 10**5),
            by_command(name, 10**6, "repeated") / by_command(name, 10**5, "repeated"),
            in_library(name, 10**6) / in_library(name, 10**5),
            by_command(name, 10**5, dimension=20) / by_command(name, 10**5, dimension=2),
        )
        print(f"| {name} | {' | '.join(f'{ratio:.1f}' for ratio in ratios)} |", flush=True)


def measure(*arguments, in_cpu_time=False):
    """Seconds and peak megabytes. A child starts with its parent's peak, so this runs first."""
    began = time.monotonic()
    quiet = subprocess.DEVNULL
    child = subprocess.Popen([*LIPSEARCH, *map(str, arguments)], stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, arguments
    seconds = usage.ru_utime + usage.ru_stime if in_cpu_time else time.monotonic() - began
    return seconds, usage.ru_maxrss / 1024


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
