"""Decide a lemma with cvc5, over the reals, by running its Python along every feasible path.

The paths become one SMT-LIB script, which asks for a case that meets the precondition and lies
on no path with a true result. A path lost or wrongly pruned makes that script satisfiable, so
`unsat` does not depend on the exploration being right.
"""

import time
from typing import Any, get_type_hints

import attrs

from lipsearch.learners.number import Number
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
        precondition = formula_text(lemma.applies(self._unknown(lemma.case_type, "case")))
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
        result = self._lemma.statement(self._unknown(self._lemma.case_type, "case"))
        return self._path, formula_text(result)

    def counterexample(self, conditions: list[str]) -> str | None:
        if self._smt.run(f"(check-sat-assuming (true {' '.join(conditions)}))") != "sat":
            return None
        return self._smt.run(f"(get-value ({' '.join(self.unknowns)}))")

    def _unknown(self, kind: type, name: str) -> Any:
        if attrs.has(kind):
            hints = get_type_hints(kind)
            names = [field.name for field in attrs.fields(kind)]
            return kind(*(self._unknown(hints[part], f"{name}.{part}") for part in names))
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


def decide(lemma: Lemma, seconds: float) -> Finding:
    """Proved only if a fresh solver finds the exported script unsatisfiable."""
    deadline = time.monotonic() + seconds
    leaves: list[str] = []
    try:
        explorer = Explorer(lemma, seconds)
        if explorer.is_vacuous():
            return Finding(UNKNOWN, "the precondition cannot be met")
        while explorer.has_paths_left():
            if time.monotonic() > deadline:
                return Finding(UNKNOWN, "out of time", len(leaves))
            path, result = explorer.next_path()
            leaves.append(f"  (and true {' '.join(path)} {result})")
            if example := explorer.counterexample([*path, f"(not {result})"]):
                return Finding(REFUTED, f"false for {example}", len(leaves))
    except TypeError as error:
        return Finding(UNKNOWN, f"TypeError: {error}", len(leaves))
    except Exception as error:
        return Finding(REFUTED, f"a feasible path raises {error!r}", len(leaves))
    heading = f"; {lemma.claim}: {lemma.name}. The lemma holds if this is unsat."
    goal = ["(assert (not (or false", *leaves, ")))", "(check-sat)", ""]
    script = "\n".join([heading, *explorer.preamble, *goal])
    answer = Solver(seconds).run(script)
    if answer != "unsat":
        return Finding(UNKNOWN, f"cvc5 answered {answer} on all paths together", len(leaves))
    return Finding(PROVED, paths=len(leaves), smtlib=script)
