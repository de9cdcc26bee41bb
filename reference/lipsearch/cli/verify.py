"""`lipsearch verify`."""

import difflib
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lipsearch.cli import common
from lipsearch.formats.outputs import write_atomically
from lipsearch.learners.errors import InputError, excerpt
from lipsearch_proofs import runner
from lipsearch_proofs.errata import ERRATA
from lipsearch_proofs.lemma import REGISTRY
from lipsearch_proofs.provers.finding import PROVED, TESTED
from lipsearch_proofs.statements.claims import CLAIMS


def execute(options: Namespace) -> int:
    wanted = _wanted(options.claims)
    if options.solver == "cvc5":
        common.require_package("cvc5")
    else:
        common.refuse_flags(options, ["export"], "needs --solver cvc5")
    common.keep_hypothesis_out_of_the_working_folder()
    claims = [claim for claim in CLAIMS.values() if claim.id in wanted]
    lemmas, results = runner.lemmas_for(claims, options.solver), {}
    exports = {lemma.name: Path(options.export or "", f"{lemma.name}.smt2") for lemma in lemmas}
    if options.export:
        common.check_outputs(exports.values(), makes_folders=True)
    for result in runner.examine_all(lemmas, options.solver, options.timeout):
        results[result.name] = result
        common.note(f"[{len(results)}/{len(lemmas)}] {_progress(result)}")
    report = {
        "solver": options.solver,
        "claims": [runner.claim_report(claim, results) for claim in claims],
        "errata": [runner.erratum_report(erratum) for erratum in ERRATA if erratum.id in wanted],
    }
    good = {TESTED if options.solver == "hypothesis" else PROVED, "reproduced"}
    failed = [e["id"] for e in report["claims"] + report["errata"] if e["status"] not in good]
    closing = f"FAILED: {', '.join(failed)}" if failed else "All hold."

    def export(folder: str) -> None:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, result in results.items():
            if result.finding.smtlib:
                write_atomically(exports[name], result.finding.smtlib)

    common.emit(options, report, [*_in_words(report), closing], [(options.export or None, export)])
    return 1 if failed else 0


def _wanted(names: list[str]) -> list[str]:
    known = [*CLAIMS, *(erratum.id for erratum in ERRATA)]
    for name in names:
        if name not in known:
            hint = "".join(f" Did you mean {c}?" for c in difflib.get_close_matches(name, known, 1))
            raise InputError(f"there is no claim {excerpt(name)}.{hint} Ids: {', '.join(known)}")
    return names or known


def _progress(result: runner.Result) -> str:
    lemma, finding = REGISTRY[result.name], result.finding
    kind = " (a false neighbour)" * lemma.is_neighbour
    line = f"{lemma.claim}: {result.name}{kind}: {finding.status}"
    if result.status in (PROVED, TESTED):
        return line
    return f"{line}\n    {finding.detail or 'no game meets the precondition' * (not kind)}"


def _in_words(report: dict[str, Any]) -> Iterator[str]:
    rows = [("claim", "status", "time", "meaning")]
    for claim in report["claims"]:
        status = claim["status"] + "*" * bool(claim["on_paper"])
        time = f"{claim['seconds']:.1f} s" if claim["lemmas"] else "-"
        rows.append((claim["id"], status, time, claim["meaning"]))
    if report["claims"]:
        yield from (*common.table(rows), "")
    if papers := [(f"    {c['id']}", c["on_paper"]) for c in report["claims"] if c["on_paper"]]:
        yield f"* Each round's inequality is checked by {report['solver']}. This last step is"
        yield "  argued on paper, in spec/bounds.md, and tested against direct summation:"
        yield from (*common.table(papers), "")
    for erratum in report["errata"]:
        yield f"erratum {erratum['id']}: {erratum['status']}: {erratum['meaning']}"
        yield from (f"    {part:9} {erratum[part]}" for part in ("printed", "repaired", "replay"))
        yield ""
