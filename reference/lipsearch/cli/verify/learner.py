"""`lipsearch verify --learner`."""

import textwrap
import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from attrs import evolve

from lipsearch.attack.search import worst_game
from lipsearch.base.errors import InputError
from lipsearch.cli import common
from lipsearch.files.numbers import spell
from lipsearch.files.outputs import write_atomically
from lipsearch.shell.loaded import LoadedLearner
from lipsearch.shell.settings import Settings
from lipsearch_proofs.coq.compiler import find_compiler
from lipsearch_proofs.limits import GAME_SECONDS, OutOfTime, processor_time
from lipsearch_proofs.provers.finding import PROVED, UNKNOWN

Report = dict[str, Any]
MAX_DIMENSION = 10  # The linear program has factors of 2^d, and is solved in floats first.
_ATTACK_HORIZON = 2000
_FACTORS = ("log_factor", "lie_factor", "constant")
_LEFT = (
    "adding the rounds up over a whole game, by the general theorem `potential_bound` of "
    "statements/FromFile.v"
)
_LEFT_OF_A_STACK = ", and over the entries of the stack, as argued in spec/claims.md"
_OUT_OF_REACH = (
    "This refutes nothing. The tool finds only bounds in which a lie costs "
    "O(L): one like the paper's, with a term C·log T, is out of its reach."
)


def execute(options: Namespace) -> int:
    _check(options)
    common.require_package("highspy")
    try:
        return _prove(options)
    except RecursionError:
        raise InputError(
            f"{options.learner.source.path} nests too deeply for the prover. Shorten its longest "
            "expression or chain of elif"
        ) from None


def _prove(options: Namespace) -> int:
    from lipsearch_proofs.potentials import by_coq, by_z3, translating
    from lipsearch_proofs.potentials.reading import purity
    from lipsearch_proofs.potentials.reading.steps import NoProof
    from lipsearch_proofs.potentials.search import finding

    learner, dimension, seconds = options.learner, options.dimension or 1, options.timeout or 600
    report: Report = {"learner": learner, "dimension": dimension, "solver": options.solver or "z3"}
    if options.solver == "coq":
        report["coq"] = {"version": find_compiler().version}
    began, file, modules = time.monotonic(), purity.readable(learner), dict[str, str]()
    if options.solver == "coq":  # A refusal need not wait for the search.
        translating.translated(file)
    try:
        common.note(f"Looking for a potential for {learner.source.path}")
        found = finding.find(file, dimension, seconds, common.note)
        potential = evolve(found, dimension=dimension)  # The search has no say in what is checked.
        if options.solver == "coq":
            modules = by_coq.modules(learner, file, potential)
            by_coq.check(modules, seconds, common.note)
        else:
            common.note("Z3 checks the potential")
            by_z3.check(file, potential, seconds)
    except NoProof as error:
        report |= {"status": UNKNOWN, **dict.fromkeys(_FACTORS), "why": str(error)}
        report["worst_game"] = _worst_game(learner, dimension)
    else:
        left = _LEFT + _LEFT_OF_A_STACK * bool(potential.stack)
        report |= {"status": PROVED, "left_to_general_theorem": None if modules else left}
        report |= zip(_FACTORS, map(spell, potential.factors()), strict=True)
    report["seconds"] = round(time.monotonic() - began, 1)

    def export(folder: str) -> None:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, text in modules.items():
            write_atomically(Path(folder, f"{name}.v"), text)

    is_proved, folder = report["status"] == PROVED, options.export if modules else None
    common.emit(options, report, (_theorem if is_proved else _unknown)(report), [(folder, export)])
    return 0 if is_proved else 1


def _check(options: Namespace) -> None:
    if options.claims:
        raise InputError("--learner proves a bound for a file, and takes no NAME")
    common.refuse_flags(options, ["list", "quick"], "is about our claims, and takes no --learner")
    if not isinstance(options.learner, LoadedLearner):
        raise InputError(
            f"--learner takes a file such as ./mine.py: plain `verify` covers {options.learner}"
        )
    if options.learner.row.traits.is_pricing:
        raise InputError(
            f"{options.learner.source.path} is a seller, and the prover knows only the absolute "
            "loss. `lipsearch attack --bound` can test a seller's bound"
        )
    if options.solver not in (None, "z3", "coq"):
        raise InputError("with --learner, --solver is z3 or coq")
    if options.solver != "coq":
        common.refuse_flags(options, ["export"], "needs --solver coq")
    if (options.dimension or 1) > MAX_DIMENSION:
        raise InputError(f"the prover takes a --dimension of at most {MAX_DIMENSION}")
    if options.export:
        common.check_outputs([Path(options.export, "UserBound.v")], makes_folders=True)


def _worst_game(learner: LoadedLearner, dimension: int) -> Report:
    common.note("Attacking the learner")
    try:
        with processor_time(GAME_SECONDS):
            game = worst_game(Settings(learner, dimension, 1, _ATTACK_HORIZON), effort=20)
    except (InputError, OutOfTime) as error:
        return {"stopped": str(error)}
    return dict(game.in_words())


def _theorem(report: Report) -> Iterator[str]:
    a, b, c = (report[name] for name in _FACTORS)
    d = report["dimension"]
    rate = "log₂T" if d == 1 else f"T^({d - 1}/{d})"
    yield f"{report['learner']}: proved{'*' * bool(report['left_to_general_theorem'])}"
    yield from ("", f"    regret ≤ L·({a}·{rate} + {b}·C + {c})")
    yield from _wrapped(
        f"This holds in dimension {d}, with the floor on, for every L, every horizon T, every "
        "L-Lipschitz f with rational values in [0, L], every sequence of contexts and every choice "
        "of C lies. No round of such a game ends in an error."
    )
    if "coq" in report:
        yield from _wrapped(
            f"Coq {report['coq']['version']} has checked this with no axiom, about definitions "
            "generated from the file. Two games test that Coq plays them as `run` does."
        )
    else:
        yield from _wrapped(
            "* Z3 has checked every round's inequality in rationals. One step is left: "
            f"{report['left_to_general_theorem']}. --solver coq checks the whole, if Coq can read "
            "the file."
        )


def _unknown(report: Report) -> Iterator[str]:
    yield from (f"{report['learner']}: unknown", "", f"No proof: {report['why']}", "")
    yield "The worst game that the attack finds, with L = 1:"
    yield from (f"  {name:10}{text}" for name, text in report["worst_game"].items())
    yield from _wrapped(_OUT_OF_REACH)


def _wrapped(text: str) -> list[str]:
    return ["", *textwrap.wrap(text, 100, break_on_hyphens=False)]
