"""What `serve --save-every 1` costs a round, as the learner grows."""

import json
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import lipsearch

START = {"op": "start", "learner": "absolute", "dimension": 1, "lipschitz": "1", "horizon": 10**6}


def cpu_seconds(rounds, *flags):
    chance, sent = random.Random(0), [START]
    for _ in range(rounds):
        sent.append({"op": "guess", "context": [f"{chance.random():.6f}"]})
        sent.append({"op": "observe", "signal": chance.randrange(2)})
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "-m", "lipsearch", "serve", *flags]
    lines = "\n".join(map(json.dumps, sent))
    subprocess.run(command, input=lines, text=True, stdout=subprocess.DEVNULL, check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main():
    print("| rounds | cells | CPU µs a round | × a server that saves nothing |\n|---|---|---|---|")
    start_up = min(cpu_seconds(0) for _ in range(3))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "learner.json")
        for rounds in (4_000, 16_000, 64_000):
            saving = cpu_seconds(rounds, "--save", path, "--save-every", "1") - start_up
            ratio = saving / (cpu_seconds(rounds) - start_up)
            cells = len(lipsearch.load(path).cells)
            print(f"| {rounds:,} | {cells:,} | {1e6 * saving / rounds:.0f} | {ratio:.1f} |")


if __name__ == "__main__":
    main()
