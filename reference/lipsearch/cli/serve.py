"""`lipsearch serve`: the reference on the protocol of spec/formats.md."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from lipsearch.cli import common
from lipsearch.formats import messages, snapshots
from lipsearch.formats.files import MAX_LINE
from lipsearch.formats.numbers import spell
from lipsearch.game.runtime import relax_collector
from lipsearch.learners.errors import InputError, LipsearchError, excerpt
from lipsearch.learners.state import Query, State, start


class Server:
    def __init__(self, state: State | None) -> None:
        self.state = state
        self._is_playing = state is not None
        self._query: Query | None = None

    def reply(self, message: dict[str, Any]) -> dict[str, Any] | None:
        op = messages.required(message, "op")
        if op == "start":
            self._is_playing, self._query = False, None
            self.state, self._is_playing = start(messages.settings_in(message)), True
            return {"ok": True}
        if op == "guess":
            self._query = None
            if self.state is None or not self._is_playing:
                raise InputError("`guess` came with no successful `start` before it")
            self._query = self.state.ask(messages.required(message, "context"))
            return {"guess": spell(self._query.guess)}
        if op == "observe":
            if self._query is None:
                raise InputError("a signal came with no guess before it")
            self.state, self._query = self._query.answer(messages.signal_in(message)), None
            return None
        raise InputError(f"the op must be start, guess or observe, not {excerpt(op)}")


def execute(options: Namespace) -> int:
    relax_collector()
    if options.save is None:
        common.refuse_flags(options, ["save_every"], "needs --save")
    common.check_outputs([options.save])
    server = Server(None if options.resume is None else snapshots.load(options.resume))
    try:
        return max((_handle(server, *line, options) for line in enumerate(_lines(), 1)), default=0)
    finally:
        if options.save is not None and server.state is not None:
            snapshots.save(server.state, options.save)


def _handle(server: Server, number: int, line: str | None, options: Namespace) -> int:
    """Answer one line, and give the exit status that it calls for. An error changes no state."""
    status = 0
    try:
        if line is None:
            raise InputError(f"the line is longer than the limit of {MAX_LINE:,} bytes")
        if not line.strip():
            return 0
        reply = server.reply(messages.decode(line))
    except LipsearchError as error:
        reply, status = {"error": f"line {number}: {error}"}, 1 + isinstance(error, InputError)
        common.note(f"lipsearch: error: line {number}: {error}")
    if reply is not None:
        print(json.dumps(reply), flush=True)
    elif options.save_every and server.state and server.state.rounds % options.save_every == 0:
        snapshots.save(server.state, options.save)
    return status


def _lines() -> Iterator[str | None]:
    """None stands for a line that is too long; it is reported before its rest is skipped."""
    while line := sys.stdin.buffer.readline(MAX_LINE + 1):
        yield line.decode("utf-8-sig", errors="replace") if len(line) <= MAX_LINE else None
        while len(line) > MAX_LINE and not line.endswith(b"\n"):
            line = sys.stdin.buffer.readline(MAX_LINE + 1)
