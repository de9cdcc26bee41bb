"""The flags of `verify`."""

from lipsearch.cli.parser.kinds import Parser, add_json, seconds


def verify_flags(parser: Parser) -> None:
    add = parser.add_argument
    add("claims", nargs="*", metavar="CLAIM", help="ids of claims or errata (default all)")
    solvers = ("crosshair", "cvc5", "hypothesis")
    add("--solver", choices=solvers, default="crosshair", help="hypothesis can only say `tested`")
    add("--export", metavar="DIR", help="with cvc5, write each lemma there as SMT-LIB")
    add("--timeout", type=seconds, default=300.0, metavar="S", help="per lemma (default 300)")
    add_json(parser)
