"""A learner with its lock, its saves and its trace. `serve` and `KeptLearner` both feed it."""

from contextlib import ExitStack

from lipsearch.files import outputs
from lipsearch.files.interrupts import Hold
from lipsearch.formats import snapshots
from lipsearch.formats.protocol import Message, Server
from lipsearch.service.keeper import Keeper
from lipsearch.service.save_lock import locked
from lipsearch.service.served_trace import ServedTrace, served_trace
from lipsearch.shell.state import State


class Service:
    """Takes the messages of the protocol, one at a time. The arguments are the flags of `serve`."""

    def __init__(
        self, resume: str | None, save: str | None, every: int | None, trace: str | None, hold: Hold
    ) -> None:
        outputs.check_outputs([save, trace], may_overwrite=True)
        outputs.check_outputs([save])
        outputs.check_outputs([trace], [resume], may_overwrite=True)
        self._keeper: Keeper | None = None
        self._trace: ServedTrace | None = None
        with ExitStack() as held:
            held.enter_context(locked(save))  # First, since another server may yet change `resume`.
            resumed, mark = (None, None) if resume is None else snapshots.load_marked(resume, save)
            if trace is not None:
                self._trace = held.enter_context(
                    served_trace(trace, resumed, mark, hold, bool(every))
                )
            if save is None:
                self._server = Server(resumed)
            else:
                self._keeper = Keeper(save, every, resumed, resume, hold, self._trace)
                self._server = Server(resumed, self._keeper.set_aside)
            self._held = held.pop_all()

    @property
    def state(self) -> State | None:
        return self._server.state

    @property
    def has_lost_trace(self) -> bool:
        return self._trace is not None and self._trace.has_failed

    @property
    def save_error(self) -> str | None:
        return None if self._keeper is None else self._keeper.failure

    def reply(self, message: Message, line: str) -> Message | None:
        """`line` spells the message. Any save that is due is tried before this returns."""
        reply = self._server.reply(message)
        state = self._server.state
        assert state is not None
        if self._trace is not None:
            self._trace.record(message, reply, state)
        if self._keeper is not None:
            self._keeper.record(message, line, state)
        if reply and self.save_error:
            return reply | {"save_error": self.save_error}
        return reply

    def close(self) -> None:
        with self._held:
            if self._trace is not None:
                self._trace.end()
            if self._keeper is not None and self.state is not None:
                self._keeper.close(self.state)
