"""What `serve --save-every 1` costs a round, as the learner grows, and `KeptLearner` beside it."""

import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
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


def clocks():
    children = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    return time.process_time() + children, time.perf_counter()


def through_serve(path, orders):
    """A client that waits for each price, and to hear that each signal is saved."""
    flags = ["--resume", path, "--save", path, "--save-every", "1"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "lipsearch", "serve", *flags], **pipes) as server:

        def ask(*sent):
            print("\n".join(map(json.dumps, sent)), file=server.stdin, flush=True)
            assert "error" not in json.loads(server.stdout.readline())

        for id_, x, signal in orders:
            ask({"op": "guess", "id": id_, "context": [x]})
            ask({"op": "observe", "id": id_, "signal": signal}, {"op": "status"})


def through_kept(path, orders, threads=0):
    def play(order):
        kept.guess(*order[:2])
        kept.observe(order[0], order[2])

    with lipsearch.KeptLearner(path) as kept, ThreadPoolExecutor(threads or 1) as pool:
        list((pool.map if threads else map)(play, orders))


def beside_serve(path, rounds=2000, turns=5):
    """The ways take turns, and each is given its best, less what it takes to play no round."""
    chance, fresh = random.Random(0), lipsearch.Settings("pricing-chaining", 1, 1, rounds)
    orders = [(n, f"{chance.random():.6f}", int(chance.random() < 1 / 6)) for n in range(rounds)]
    ways = {
        "`serve` and its client": through_serve,
        "`KeptLearner`, main thread": through_kept,
        "`KeptLearner`, eight threads": lambda *both: through_kept(*both, threads=8),
    }

    def timed(way, orders):
        lipsearch.save(lipsearch.start(fresh), path)
        before = clocks()
        way(path, orders)
        spent = [now - then for now, then in zip(clocks(), before, strict=True)]
        assert lipsearch.load(path).rounds == len(orders)
        return spent

    runs = [
        {name: timed(way, orders) + timed(way, []) for name, way in ways.items()}
        for _ in range(turns)
    ]
    print("\n| way | CPU µs a round | × `serve` | wall time × `serve` |\n|---|---|---|---|")
    first = None
    for name in ways:
        cpu, wall, idle_cpu, idle_wall = map(min, zip(*(run[name] for run in runs), strict=True))
        cpu, wall = cpu - idle_cpu, wall - idle_wall
        first = first or (cpu, wall)
        print(
            f"| {name} | {1e6 * cpu / rounds:.0f} | {cpu / first[0]:.2f} | {wall / first[1]:.2f} |"
        )


def main():
    print("| rounds | cells | CPU µs a round | × a server that saves nothing |\n|---|---|---|---|")
    start_up = min(cpu_seconds(0) for _ in range(3))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "learner.json")
        for rounds in (4_000, 16_000, 64_000):
            saving = cpu_seconds(rounds, "--save", path, "--save-every", "1") - start_up
            ratio = saving / (min(cpu_seconds(rounds) for _ in range(3)) - start_up)
            cells = len(lipsearch.load(path).cells)
            print(f"| {rounds:,} | {cells:,} | {1e6 * saving / rounds:.0f} | {ratio:.1f} |")
        beside_serve(path)


if __name__ == "__main__":
    main()
