"""What each message of the protocol does to a learner. spec/formats.md defines them."""

import json
from collections.abc import Callable
from typing import Any

from lipsearch.base.errors import InputError, excerpt
from lipsearch.files import messages
from lipsearch.files.numbers import spell
from lipsearch.shell.state import Query, State, start

MAX_OPEN = 100_000
MAX_ID = 1000  # Characters.
LONG_ID = f"the id is longer than the limit of {MAX_ID:,} characters"

Message = dict[str, Any]


def id_in(message: Message) -> str | None:
    """An id as text, so that 7 and "7" are one."""
    given = message.get("id")
    if given is None:
        return None
    try:
        text = str(given) if isinstance(given, str) else json.dumps(given, sort_keys=True)
    except RecursionError:
        raise InputError("the id is nested too deeply") from None
    if len(text) > MAX_ID:
        raise InputError(LONG_ID)
    return text


class Server:
    """Reads and writes nothing itself, so that a journal can be replayed through it.

    `before_dropping` is given the game that a `start` is about to end, and may refuse by raising.
    """

    def __init__(
        self, state: State | None, before_dropping: Callable[[State], None] = lambda state: None
    ) -> None:
        self.state, self._before_dropping = state, before_dropping
        self._is_playing = state is not None
        self._last: Query | str | None = None  # The last guess, or its id, until its signal.

    def reply(self, message: Message) -> Message | None:
        match op := messages.required(message, "op"):
            case "start":
                return self._start(message)
            case "guess":
                return self._guess(message)
            case "observe":
                self._observe(message)
                return None
            case "abandon":
                return self._abandon(message)
            case "status":
                return self._status(message)
        raise InputError(
            f"the op must be start, guess, observe, abandon or status, not {excerpt(op)}"
        )

    def _start(self, message: Message) -> Message:
        self._is_playing, self._last = False, None
        fresh = start(messages.settings_in(message))
        if self.state is not None:
            self._before_dropping(self.state)
        self.state, self._is_playing = fresh, True
        return {"ok": True}

    def _guess(self, message: Message) -> Message:
        state, last, self._last = self._game("guess"), self._last, None
        id_, open_guesses = id_in(message), state.carried.open_guesses
        if id_ in open_guesses:
            self._last = last
            raise InputError(f"the id {excerpt(id_)} is that of a guess that is still open")
        if id_ is not None and len(open_guesses) >= MAX_OPEN:
            raise InputError(
                f"{MAX_OPEN:,} guesses are open, which is the limit: "
                "`abandon` those whose signal will not come"
            )
        query, clamps = _ask(state, message)
        if id_ is not None:
            self.state = _with(state, id_, query)
        self._last = query if id_ is None else id_
        return {"guess": spell(query.guess)} | ({"warnings": clamps} if clamps else {})

    def _observe(self, message: Message) -> None:
        which = self._last if (id_ := id_in(message)) is None else id_
        if which is None:
            raise InputError("a signal came with no guess before it")
        state, signal = self._game("observe"), messages.signal_in(message)
        if isinstance(which, str):
            closed, carried = _without(state, which), state.carried
            self.state = closed.take(carried.offers.get(which), carried.open_guesses[which], signal)
        elif which.state is state:
            self.state = which.answer(signal)
        else:
            self.state = state.observe(which, signal)
        if id_ is None or id_ == self._last:
            self._last = None

    def _abandon(self, message: Message) -> Message:
        if (id_ := id_in(message)) is None:
            raise InputError('the field "id" is missing')
        self.state = _without(self._game("abandon"), id_)
        if id_ == self._last:
            self._last = None
        return {"ok": True}

    def _status(self, message: Message) -> Message:
        state = self._game("status")
        ids = state.carried.open_guesses
        reply: Message = {"rounds": state.rounds, "dropped": state.dropped, "open": len(ids)}
        reply["unsettled"] = state.unsettled
        return reply | ({"ids": sorted(ids)} if message.get("ids") else {})

    def _game(self, op: str) -> State:
        if self.state is None or not self._is_playing:
            raise InputError(f"`{op}` came with no successful `start` before it")
        return self.state


def _ask(state: State, message: Message) -> tuple[Query, list[str]]:
    """Beside a context, `row` is an unknown field, as it was before rows could be sent."""
    limits = message.get("min"), message.get("max")
    if message.get("context") is not None or message.get("row") is None:
        return state.ask(messages.required(message, "context"), *limits), []
    columns = state.columns()
    context, clamps = columns.place(message["row"])
    return state.ask(context).lowered(columns.shift).within(*limits, columns.shift), clamps


def _with(state: State, id_: str, query: Query) -> State:
    guesses, offers = state.carried.open_guesses, state.carried.offers
    offers = offers if query.offer is None else offers.set(id_, query.offer)
    return state.carrying(open_guesses=guesses.set(id_, query.kernel), offers=offers)


def _without(state: State, id_: str) -> State:
    guesses, offers = state.carried.open_guesses, state.carried.offers
    if id_ not in guesses:
        raise InputError(f"no open guess has the id {excerpt(id_)}: it is unknown, or is closed")
    offers = offers.delete(id_) if id_ in offers else offers
    return state.carrying(open_guesses=guesses.delete(id_), offers=offers)
