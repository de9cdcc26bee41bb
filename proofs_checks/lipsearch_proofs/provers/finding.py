"""What a prover says of one lemma."""

from attrs import frozen

PROVED, TESTED, UNKNOWN, REFUTED = "proved", "tested", "unknown", "refuted"


@frozen
class Finding:
    status: str
    detail: str = ""
    paths: int = 0
    smtlib: str = ""
