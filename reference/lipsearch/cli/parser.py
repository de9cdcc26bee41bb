"""Every command's flags and help. This module imports nothing slow."""

import argparse
from collections.abc import Callable
from typing import Any

from lipsearch import __version__
from lipsearch.game import names
from lipsearch.learners.errors import InputError
from lipsearch.learners.number import whole_number
from lipsearch.learners.settings import LEARNERS, MAX_HORIZON, READINGS

Parser = argparse.ArgumentParser


def make_parser() -> Parser:
    parser = Parser(
        prog="lipsearch",
        description="The verified reference for corruption-robust Lipschitz contextual search.",
        epilog="Exit status: 0 all is well, 1 a claim or an implementation failed, 2 bad input. "
        "`lipsearch COMMAND --help` has an example.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"lipsearch {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (summary, example, add_flags) in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"example:\n  {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        add_flags(command)
    return parser


def _whole(least: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        try:
            return whole_number(text, "it", least, MAX_HORIZON)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) <= 86400:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError("it must be a number of seconds, above 0 and up to 86400")


def _switch(text: str) -> bool:
    words = {"true": True, "on": True, "false": False, "off": False}
    if text.lower() not in words:
        raise argparse.ArgumentTypeError("it must be true or false")
    return words[text.lower()]


def _several(convert: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    return lambda text: [convert(part.strip()) for part in text.split(",")]


def _among(choices: tuple[str, ...]) -> Callable[[str], str]:
    def convert(text: str) -> str:
        if text not in choices:
            raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(choices)}")
        return text

    return convert


def _json(parser: Parser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _seed(parser: Parser) -> None:
    parser.add_argument(
        "--seed", type=_whole(-MAX_HORIZON), default=0, metavar="N", help="default 0"
    )


def _tolerance(parser: Parser) -> None:
    text = "relative to L; 0 demands exactness (default 1e-9)"
    parser.add_argument("--tolerance", default="1e-9", metavar="EPS", help=text)


def _program(parser: Parser, count: str) -> None:
    text = "seconds to wait for each reply (default 10)"
    parser.add_argument("--timeout", type=_seconds, default=10.0, metavar="S", help=text)
    text = "after --, a program that speaks the protocol; no shell is used"
    parser.add_argument("program", nargs=count, metavar="COMMAND", help=text)


def _settings(parser: Parser, with_size: bool = True) -> None:
    add = parser.add_argument_group("settings").add_argument
    add("--learner", required=True, choices=LEARNERS, metavar="NAME", help=", ".join(LEARNERS))
    if with_size:
        add("--dimension", type=_whole(1), metavar="D", help="default 1")
        add("--horizon", type=_whole(1), metavar="T", help="for data, by default its rows")
        add("--lipschitz", metavar="L", help="default 1; for data, its largest value")
    add("--reading", choices=READINGS, help="default repaired")
    text = "whether cells stop splitting at side 1/T (default true)"
    add("--floor", type=_switch, nargs="?", const=True, metavar="true|false", help=text)
    add("--no-floor", dest="floor", action="store_false", default=None, help="--floor false")
    add("--grid", type=_whole(1), metavar="N", help="pricing: cells a side (default T^(1/(d+1)))")
    text = "pricing: sales between checks (default: the grid)"
    add("--schedule", type=_whole(1), metavar="N", help=text)
    add("--ready", metavar="X", help="pricing: sell once len(Y) < X·L/grid; above 2 (default 10)")


def _verify(parser: Parser) -> None:
    add = parser.add_argument
    add("claims", nargs="*", metavar="CLAIM", help="ids of claims or errata (default all)")
    solvers = ("crosshair", "cvc5", "hypothesis")
    add("--solver", choices=solvers, default="crosshair", help="hypothesis can only say `tested`")
    add("--export", metavar="DIR", help="with cvc5, write each lemma there as SMT-LIB")
    add("--timeout", type=_seconds, default=300.0, metavar="S", help="per lemma (default 300)")
    _json(parser)


def _run(parser: Parser) -> None:
    _settings(parser)
    add = parser.add_argument_group("a synthetic game").add_argument
    add("--function", choices=names.FUNCTIONS, help="default tent; constant is L/2, top is L")
    add("--contexts", choices=names.CONTEXTS, help="default uniform")
    add("--rounds", type=_whole(1), metavar="N", help="play N rounds and not T")
    add = parser.add_argument_group("a game from data").add_argument
    add("--data", metavar="FILE", help="a table with a header row; - for standard input")
    add("--context", metavar="COL[,COL...]", help="columns to scale onto the unit cube")
    add("--value", metavar="COL", help="the column to learn")
    add("--shuffle", action="store_true", help="play the rows in an order drawn from the seed")
    add("--skip-empty", action="store_true", help="leave out, and count, rows with empty cells")
    add("--decimal", choices=("point", "comma"), help="where the file does not show which")
    add("--encoding", metavar="NAME", help="where the header is not found without it")
    add = parser.add_argument_group("lies").add_argument
    text = ", ".join(names.ADVERSARIES)
    add("--adversary", choices=names.ADVERSARIES, metavar="NAME", help=text)
    add("--budget", type=_whole(0), metavar="C", help="the most lies that it may tell")
    add("--known-budget", action="store_true", help="pricing: set the schedule to ⌈√(T/C)⌉")
    add = parser.add_argument
    add("--monitor", action="store_true", help="check the lemmas in every round (slow)")
    add("--trace", metavar="FILE", help="write every round")
    add("--save", metavar="FILE", help="write a snapshot of the learner at the end")
    add("--plot", metavar="FILE", help="draw the game, as .png or .svg")
    _seed(parser)
    _json(parser)


def _serve(parser: Parser) -> None:
    add = parser.add_argument
    add("--resume", metavar="FILE", help="begin in the game of this snapshot, with no `start`")
    add("--save", metavar="FILE", help="write a snapshot on leaving")
    add("--save-every", type=_whole(1), metavar="N", help="and after every N rounds")


def _check(parser: Parser) -> None:
    parser.add_argument("trace", metavar="TRACE", help="a trace file; - for standard input")
    _tolerance(parser)
    _json(parser)


def _conform(parser: Parser) -> None:
    _settings(parser, with_size=False)
    add = parser.add_argument
    add("--games", type=_whole(0), metavar="N", help="generated games (default 150)")
    add("--replay", metavar="TRACE", help="play only this trace's contexts and signals")
    text = "where to save a failing game (default: a new lipsearch-failure*.jsonl)"
    add("--trace", metavar="FILE", help=text)
    add("--junit", metavar="FILE", help="write the verdict as JUnit XML")
    _tolerance(parser)
    _seed(parser)
    _json(parser)
    _program(parser, "+")


def _vectors(parser: Parser) -> None:
    add = parser.add_argument
    add("folder", nargs="?", default=".", metavar="DIR", help="gets vectors/ and schemas/")
    add("--check", action="store_true", help="write nothing; exit 1 if the files there differ")
    _json(parser)


def _attack(parser: Parser) -> None:
    _settings(parser)
    add = parser.add_argument
    add("--construction", choices=names.CONSTRUCTIONS, help="default: all that apply")
    add("--budget", type=_whole(0), metavar="C", help="default T/100")
    _seed(parser)
    _json(parser)
    _program(parser, "*")


def _sweep(parser: Parser) -> None:
    add = parser.add_argument
    add("--out", required=True, metavar="FILE", help="the CSV to write, or to resume")
    add("--preset", choices=("table-1",), help="the paper's Table 1, in place of a grid")
    add("--jobs", type=_whole(1), metavar="N", help="local processes (default: all cores)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add("--report", metavar="FILE", help="then write the HTML report there")
    _json(parser)
    add = parser.add_argument_group("the grid (lists are comma-separated)").add_argument
    add("--learner", type=_several(_among(LEARNERS)), metavar="LIST", help="required")
    add("--horizon", type=_several(_whole(1)), metavar="LIST", help="required")
    add("--dimension", type=_several(_whole(1)), metavar="LIST", help="default 1")
    add("--function", type=_several(_among(names.FUNCTIONS)), metavar="LIST", help="default tent")
    add("--contexts", type=_several(_among(names.CONTEXTS)), metavar="LIST", help="default uniform")
    add(
        "--adversary", type=_several(_among(names.ADVERSARIES)), metavar="LIST", help="default none"
    )
    add("--budget", type=_several(_whole(0)), metavar="LIST", help="default 0")
    for flag, text in (
        ("--schedule", "numbers, default or known"),
        ("--grid", "numbers or default"),
    ):
        add(flag, type=_several(str), metavar="LIST", help=f"pricing: {text}")
    add("--ready", type=_several(str), metavar="LIST", help="pricing: default 10")
    add("--seeds", type=_whole(1), metavar="N", help="seeds 0 to N − 1 (default 3)")


def _report(parser: Parser) -> None:
    add = parser.add_argument
    add("results", metavar="CSV", help="written by `lipsearch sweep`")
    add("--out", default="report.html", metavar="FILE", help="default report.html")
    add("--figures", metavar="DIR", help="also write each figure there")
    add("--format", choices=("png", "svg"), default="png", help="of those figures (default png)")
    _json(parser)


COMMANDS: dict[str, tuple[str, str, Callable[[Parser], None]]] = {
    "verify": (
        "prove the claims and reproduce the errata",
        "lipsearch verify range-shrinks tie-at-top",
        _verify,
    ),
    "run": (
        "play a learner on a synthetic game or on a table",
        "lipsearch run --learner absolute --horizon 10000 --adversary random --budget 20",
        _run,
    ),
    "serve": (
        "speak the protocol on standard input and output",
        """echo '{"op": "start", "learner": "pricing", "dimension": 1, "lipschitz": "1", """
        """"horizon": 1000}' | lipsearch serve""",
        _serve,
    ),
    "check": ("audit a trace against the specification", "lipsearch check game.jsonl", _check),
    "conform": (
        "test a program against the specification",
        "lipsearch conform --learner pricing --games 10 -- lipsearch serve",
        _conform,
    ),
    "vectors": ("write the test vectors and JSON Schemas", "lipsearch vectors out", _vectors),
    "attack": (
        "play the lower-bound adversaries against our learner, or a program",
        "lipsearch attack --learner pricing --horizon 10000",
        _attack,
    ),
    "sweep": (
        "play a grid of games and write tidy CSV",
        "lipsearch sweep --learner absolute --horizon 100,1000,10000 --out results.csv",
        _sweep,
    ),
    "report": (
        "make an HTML page and figures of a sweep",
        "lipsearch report results.csv --out report.html",
        _report,
    ),
}
