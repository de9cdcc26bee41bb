"""What `lipsearch run` says of the paper's learners, of the staircases, and of chaining."""

from collections.abc import Iterator
from typing import Any, ClassVar

from attrs import frozen

from lipsearch.base.number import ZERO, Number
from lipsearch.cli.common import amount
from lipsearch.cli.run.warnings import Takings, settings_warnings
from lipsearch.files.numbers import approximate, spell
from lipsearch.game.judges import Guarantee, Verdict
from lipsearch.game.play import Score
from lipsearch.kernel.settings import MEDIAN, Family, Traits
from lipsearch.shell.settings import Settings

Line = tuple[str, str]


@frozen
class Account:
    """That of one of the paper's learners."""

    has_schedule: ClassVar[bool] = True
    settings: Settings
    shift: Number = ZERO  # What was added to a table's values.

    def warnings_before(self) -> Iterator[str]:
        return settings_warnings(self.settings)

    def warnings_after(self, takings: Takings, loss: Number) -> Iterator[str]:
        return takings.warnings(self.settings, loss)

    def advice(self) -> str:
        """For a learner that did worse than a fixed number."""
        kind = "pricing" if self.settings.is_pricing else "absolute"
        return f"Try --learner {kind}-chaining, which is made for noisy values"

    def learner(self) -> str:
        settings = self.settings
        size = f"d = {settings.dimension}, L = {amount(approximate(settings.lipschitz))}"
        return f"{settings.learner} ({size}, {self.last_setting()})"

    def last_setting(self) -> str:
        return f"T = {self.settings.horizon:,}"

    def fields(self, score: Score, verdict: Verdict) -> dict[str, Any]:
        return {"surprises" if self.settings.is_pricing else "dubious": score.alarms}

    def lines(self, report: dict[str, Any]) -> Iterator[Line]:
        why_not = report["no_bound_because"]
        yield "bound", f"none: {why_not}" if why_not else self._bound(report)
        yield "corruptions", f"{report['corruptions']:,}"
        for field, name in (("surprises", "surprises"), ("dubious", "dubious cells")):
            if field in report:
                yield name, f"{report[field]:,}"

    def _bound(self, report: dict[str, Any]) -> str:
        return amount(report["bound"])


class StaircaseAccount(Account):
    """A failed check is no alarm to a staircase, and its bound depends on the slope."""

    def last_setting(self) -> str:
        return super().last_setting() + ", no ceiling" * (not self.settings.ceiling)

    def fields(self, score: Score, verdict: Verdict) -> dict[str, Any]:
        return {"slope": None if verdict.slope is None else approximate(verdict.slope)}

    def _bound(self, report: dict[str, Any]) -> str:
        size = "the slope" if self.settings.ceiling else "a slope and height of"
        return f"{amount(report['bound'])} at {size} {amount(report['slope'])}·L"


class ChainingAccount(Account):
    has_schedule = False

    def warnings_before(self) -> Iterator[str]:
        return iter(())

    def warnings_after(self, takings: Takings, loss: Number) -> Iterator[str]:
        return iter(())

    def advice(self) -> str:
        has_other = self.settings.is_pricing or self.settings.quantile != MEDIAN
        other = "another --quantile, " * has_other
        return f"Try {other}more rows, other columns, or a --lipschitz nearer to the values"

    def last_setting(self) -> str:
        return f"quantile {self._quantile()}"

    def fields(self, score: Score, verdict: Verdict) -> dict[str, Any]:
        promise = verdict.guarantee
        return {"too_high": score.too_high, "guarantee": promise and self._promise(promise)}

    def lines(self, report: dict[str, Any]) -> Iterator[Line]:
        yield "too high", f"{report['too_high'] / report['rounds']:.1%} of the guesses"
        yield "corruptions", f"{report['corruptions']:,}"
        if (promise := report["guarantee"]) is None:
            yield "guarantee", f"none: {report['no_bound_because']}"
            return
        rival = "f" if promise["number"] is None else f"the best fixed number in {self._range()}"
        kind = "absolute" if self.settings.quantile == MEDIAN else f"{self._quantile()}-quantile"
        yield (
            "guarantee",
            f"{kind} loss at most {amount(promise['most_excess'])} over that of {rival}",
        )
        rival = "f" if promise["number"] is None else f"always {amount(promise['number'])}"
        excess = f"{amount(abs(promise['excess']))} {'over' if promise['excess'] > 0 else 'under'}"
        losses = f"{amount(promise['loss'])} against {amount(promise['rival_loss'])} for {rival}"
        yield "outcome", f"{excess}: {losses}"
        if report["no_bound_because"]:
            yield "note", report["no_bound_because"]
        if promise["is_trivial"]:
            kept = f"any guesses in {self._range()} would keep it"
            yield "note", f"with so few rounds or so many lies, {kept}"

    def _range(self) -> str:
        """Of the guesses, in the table's units."""
        low, high = (approximate(end - self.shift) for end in (ZERO, self.settings.lipschitz))
        return f"[{amount(low)}, {amount(high)}]" if self.shift else "[0, L]"

    def _quantile(self) -> str:
        """As a fraction, unless it was likely given as a decimal."""
        quantile = self.settings.quantile
        is_decimal = quantile.denominator >= 10 and "/" not in spell(quantile)
        return spell(quantile) if is_decimal else str(quantile)

    def _promise(self, promise: Guarantee) -> dict[str, Any]:
        return {
            "number": None if promise.number is None else approximate(promise.number - self.shift),
            "loss": approximate(promise.loss),
            "rival_loss": approximate(promise.rival_loss),
            "excess": approximate(promise.loss - promise.rival_loss),
            "most_excess": approximate(promise.most_excess),
            "is_trivial": promise.is_trivial,
        }


_ACCOUNTS: dict[Family, type[Account]] = {Family.PAPER: Account, Family.CHAINING: ChainingAccount}


def kind_of_account(traits: Traits) -> type[Account]:
    return StaircaseAccount if traits.is_staircase else _ACCOUNTS[traits.family]


def account_of(settings: Settings, shift: Number) -> Account:
    return kind_of_account(settings.traits)(settings, shift)
