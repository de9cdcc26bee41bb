"""Answers the protocol on standard input and output, and keeps the learner as it goes."""

import json
from collections.abc import Callable
from functools import cache

from lipsearch.base.errors import InputError, LipsearchError
from lipsearch.files import messages, notes
from lipsearch.files.interrupts import Hold
from lipsearch.files.text import MAX_LINE
from lipsearch.formats import snapshots
from lipsearch.formats.protocol import Message, Server
from lipsearch.service import pipes
from lipsearch.service.keeper import Keeper
from lipsearch.service.served_trace import ServedTrace, served_trace
from lipsearch.shell.state import State

_DROPPED = "a signal came after its cell had changed, and was dropped: `status` counts these"


def serve(resume: str | None, save: str | None, every: int | None, trace_path: str | None) -> int:
    """Play until the input ends or a stop is requested, and give the exit status."""
    hold = Hold()
    resumed = None if resume is None else snapshots.load(resume)
    if save is None:
        keeper, server = None, Server(resumed)
    else:
        keeper = Keeper(save, every, resumed, resume, hold)
        server = Server(resumed, keeper.set_aside)
    with served_trace(trace_path, resumed, hold, bool(every)) as trace, hold:
        try:
            status = _answer_all(server, keeper, trace, hold)
        finally:
            is_saved = keeper is None or server.state is None or _close(keeper, server.state)
            if trace:
                trace.close()
    return status if is_saved and not (trace and trace.has_failed) else 2


def _answer_all(
    server: Server, keeper: Keeper | None, trace: ServedTrace | None, hold: Hold
) -> int:
    """An error changes no state, and counts toward the exit status."""
    status, warn_once = 0, cache(notes.warn)  # Standard error may be a pipe that nobody reads.
    for number, line in enumerate(pipes.lines(hold), 1):
        try:
            reply = _handle(server, keeper, trace, line, warn_once)
        except LipsearchError as error:
            reply = {"error": f"line {number}: {error}"}
            status = max(status, 1 + isinstance(error, InputError))
            notes.complain(reply["error"])
        if reply is not None:
            pipes.send(hold, json.dumps(reply))
    return status


def _handle(
    server: Server,
    keeper: Keeper | None,
    trace: ServedTrace | None,
    line: str | None,
    warn: Callable[[str], None],
) -> Message | None:
    if line is None:
        raise InputError(f"the line is longer than the limit of {MAX_LINE:,} bytes")
    if not line.strip():
        return None
    message, before = messages.decode(line), server.state
    reply = server.reply(message)
    if before and server.state and server.state.dropped > before.dropped:
        warn(_DROPPED)
    for warning in reply.get("warnings", ()) if reply else ():
        warn(warning)
    if trace is not None and server.state is not None:
        trace.record(message, reply, server.state)
    if keeper is not None and server.state is not None:
        keeper.record(message, line.strip(), server.state)
    return reply


def _close(keeper: Keeper, state: State) -> bool:
    """A failure is told here, before a request to stop takes effect and hides it."""
    try:
        keeper.close(state)
    except InputError as error:
        notes.complain(str(error))
        return False
    return True
