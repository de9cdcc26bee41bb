import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
LIPSEARCH = [sys.executable, "-m", "lipsearch"]


def lipsearch_process(*arguments, stdin=b""):
    return subprocess.run([*LIPSEARCH, *map(str, arguments)], input=stdin, capture_output=True)


def guesses(state, context, signals):
    """The guesses for some signals at one context, and the state afterwards."""
    made = []
    for signal in signals:
        query = state.ask(context)
        made.append(query.guess)
        state = query.answer(signal)
    return made, state


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")
