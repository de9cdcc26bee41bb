"""What each message of the protocol does to a learner. spec/formats.md defines them."""

from collections.abc import Callable
from typing import Any

from lipsearch.formats import messages
from lipsearch.formats.numbers import spell
from lipsearch.learners.errors import InputError, excerpt
from lipsearch.learners.state import Query, State, start


class Server:
    """Reads and writes nothing itself, so that a journal can be replayed through it.

    `before_dropping` is given the game that a `start` is about to end, and may refuse by raising.
    """

    def __init__(
        self, state: State | None, before_dropping: Callable[[State], None] = lambda state: None
    ) -> None:
        self.state, self._before_dropping = state, before_dropping
        self._is_playing = state is not None
        self._query: Query | None = None

    def reply(self, message: dict[str, Any]) -> dict[str, Any] | None:
        op = messages.required(message, "op")
        if op == "start":
            self._is_playing, self._query = False, None
            fresh = start(messages.settings_in(message))
            if self.state is not None:
                self._before_dropping(self.state)
            self.state, self._is_playing = fresh, True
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
