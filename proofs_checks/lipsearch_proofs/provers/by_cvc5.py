"""Decide a lemma with cvc5, over the reals, by running its Python along every feasible path.

The paths become one SMT-LIB script, which asks for a case that meets the precondition and lies
on no path with a true result. A path lost or wrongly pruned makes that script satisfiable, so
`unsat` does not depend on the exploration being right.
"""

import re
import time
from collections.abc import Callable
from typing import Any, get_type_hints

import attrs

from lipsearch.base.number import Number
from lipsearch_proofs.lemma import Lemma
from lipsearch_proofs.provers.finding import PROVED, REFUTED, UNKNOWN, Finding
from lipsearch_proofs.provers.terms import Formula, Quantity, formula_text

_SORTS: dict[type, str] = {Number: "Real", int: "Int", bool: "Bool"}
_LOGIC = "(set-logic QF_LIRA)"


class Solver:
    """A cvc5 solver that reads SMT-LIB text."""

    def __init__(self, seconds: float) -> None:
        import cvc5

        terms = cvc5.TermManager()
        self._solver, self._symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
        for option in ("incremental", "produce-models"):
            self._solver.setOption(option, "true")
        self._solver.setOption("tlimit-per", str(max(1, int(1000 * seconds))))
        self._parser = cvc5.InputParser(self._solver, self._symbols)
        self._language = cvc5.InputLanguage.SMT_LIB_2_6

    def run(self, script: str) -> str:
        self._parser.setStringInput(self._language, script, "lemma")
        output = ""
        while not (command := self._parser.nextCommand()).isNull():
            output += command.invoke(self._solver, self._symbols)
        return output.strip()

    def may_hold(self, conditions: list[str]) -> bool:
        return self.run(f"(check-sat-assuming ({' '.join(conditions)}))") != "unsat"


class Explorer:
    """Walks the tree of a lemma's branches, one run of its Python for each leaf."""

    def __init__(self, lemma: Lemma, seconds: float) -> None:
        self._lemma, self._smt = lemma, Solver(seconds)
        self._pending: list[list[bool]] = [[]]
        self._choices: list[bool] = []
        self._path: list[str] = []
        self._is_exploring = False
        self.unknowns: dict[str, str] = {}
        precondition = formula_text(lemma.applies(_build(lemma.case_type, "case", self._unknown)))
        self.preamble = [
            _LOGIC,
            *(f"(declare-const {name} {sort})" for name, sort in self.unknowns.items()),
            f"(assert {precondition})",
        ]
        self._smt.run("\n".join(self.preamble))
        self._is_exploring = True

    def is_vacuous(self) -> bool:
        return not self._smt.may_hold(["true"])

    def has_paths_left(self) -> bool:
        return bool(self._pending)

    def next_path(self) -> tuple[list[str], str]:
        """The branch conditions of one more path, and the lemma's result along it."""
        self._choices, self._path = self._pending.pop(), []
        result = self._lemma.statement(_build(self._lemma.case_type, "case", self._unknown))
        return self._path, formula_text(result)

    def counterexample(self, conditions: list[str]) -> str | None:
        if self._smt.run(f"(check-sat-assuming (true {' '.join(conditions)}))") != "sat":
            return None
        return self._smt.run(f"(get-value ({' '.join(self.unknowns)}))")

    def case_on_path(self) -> Any:
        """A case of ordinary numbers that follows the current path, if the solver finds one."""
        if self.counterexample(self._path) is None:
            return None
        return _build(self._lemma.case_type, "case", self._value)

    def _value(self, kind: type, name: str) -> Any:
        text = self._smt.run(f"(get-value ({name}))").removeprefix(f"(({name}")
        if kind is bool:
            return "true" in text
        numerator, *denominator = map(int, re.findall(r"(\d+)(?:\.0)?", text))
        return kind(Number(-numerator if "-" in text else numerator, *denominator))

    def _unknown(self, kind: type, name: str) -> Any:
        sort = self.unknowns[name] = _SORTS[kind]
        return Formula(name, self._decide) if kind is bool else Quantity(name, sort, self._decide)

    def _decide(self, condition: str) -> bool:
        if not self._is_exploring:
            raise TypeError("a precondition must not branch")
        negation, step = f"(not {condition})", len(self._path)
        if condition in self._path or negation in self._path:
            return condition in self._path
        if step == len(self._choices):
            choice = self._smt.may_hold([*self._path, condition])
            if choice and self._smt.may_hold([*self._path, negation]):
                self._pending.append([*self._choices, False])
            self._choices.append(choice)
        self._path.append(condition if self._choices[step] else negation)
        return self._choices[step]


def _build(kind: type, name: str, leaf: Callable[[type, str], Any]) -> Any:
    if not attrs.has(kind):
        return leaf(kind, name)
    hints = get_type_hints(kind)
    names = [field.name for field in attrs.fields(kind)]
    return kind(*(_build(hints[part], f"{name}.{part}", leaf) for part in names))


def decide(lemma: Lemma, seconds: float) -> Finding:
    """Proved only if a fresh solver finds the script unsatisfiable; refuted only by a case."""
    try:
        return _explore(lemma, seconds)
    except Exception as error:  # The solver failed to load or run, or a term is out of its reach.
        return Finding(UNKNOWN, f"{type(error).__name__}: {error}")


def _explore(lemma: Lemma, seconds: float) -> Finding:
    deadline = time.monotonic() + seconds
    leaves: list[str] = []
    explorer = Explorer(lemma, seconds)
    if explorer.is_vacuous():
        return Finding(UNKNOWN, "the precondition cannot be met")
    while explorer.has_paths_left():
        if time.monotonic() > deadline:
            return Finding(UNKNOWN, "out of time", len(leaves))
        try:
            path, result = explorer.next_path()
        except Exception as error:
            case = explorer.case_on_path()
            if case is None or not _raises(lemma, case):
                raise
            return Finding(REFUTED, f"a feasible path raises {error!r} for {case}", len(leaves))
        leaves.append(f"  (and true {' '.join(path)} {result})")
        if example := explorer.counterexample([*path, f"(not {result})"]):
            return Finding(REFUTED, f"false for {example}", len(leaves))
    heading = f"; {lemma.claim}: {lemma.name}. The lemma holds if this is unsat."
    goal = ["(assert (not (or false", *leaves, ")))", "(check-sat)", ""]
    script = "\n".join([heading, *explorer.preamble, *goal])
    answer = Solver(seconds).run(script)
    if answer != "unsat":
        return Finding(UNKNOWN, f"cvc5 answered {answer} on all paths together", len(leaves))
    return Finding(PROVED, paths=len(leaves), smtlib=script)


def _raises(lemma: Lemma, case: Any) -> bool:
    """Whether the lemma's own code fails on ordinary numbers, with no solver beneath it."""
    try:
        lemma.statement(case)
    except (MemoryError, RecursionError):
        return False
    except Exception:
        return True
    return False
