"""`lipsearch verify`."""

import difflib
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lipsearch.base.errors import InputError, excerpt
from lipsearch.cli import common
from lipsearch.files.outputs import write_atomically
from lipsearch_proofs import runner
from lipsearch_proofs.errata import ERRATA
from lipsearch_proofs.provers.finding import PROVED, TESTED
from lipsearch_proofs.statements.claims import CLAIMS, Claim


def execute(options: Namespace) -> int:
    wanted = _wanted(options.claims)
    if options.solver == "cvc5":
        common.require_package("cvc5")
    elif options.solver != "coq":
        common.refuse_flags(options, ["export"], "needs --solver cvc5 or coq")
    common.keep_hypothesis_out_of_the_working_folder()
    claims = [claim for claim in CLAIMS.values() if claim.id in wanted]
    decide = _whole if options.solver == "coq" and claims else _lemma_by_lemma
    claim_reports, scripts = decide(claims, options)
    report = {
        "solver": options.solver,
        "claims": claim_reports,
        "errata": [runner.erratum_report(erratum) for erratum in ERRATA if erratum.id in wanted],
    }
    good = (PROVED, TESTED, "reproduced")
    failed = [e["id"] for e in report["claims"] + report["errata"] if e["status"] not in good]
    closing = f"FAILED: {', '.join(failed)}" if failed else "All hold."

    def export(folder: str) -> None:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for path, script in scripts.items():
            write_atomically(path, script)

    common.emit(options, report, [*_in_words(report), closing], [(options.export or None, export)])
    return 1 if failed else 0


def _lemma_by_lemma(
    claims: list[Claim], options: Namespace
) -> tuple[list[dict[str, Any]], dict[Path, str]]:
    """Each claim's report from a solver that decides one round at a time, and what to export."""
    needs, results = runner.needs_for(claims, options.solver), {}
    paths = {need: Path(options.export or "", f"{need.name}.smt2") for need in needs}
    if options.export:
        common.check_outputs(
            [paths[need] for need in needs if not need.is_test], makes_folders=True
        )
    for result in runner.examine_all(needs, options.solver, options.timeout or 300):
        results[result.need] = result
        common.note(f"[{len(results)}/{len(needs)}] {_progress(result)}")
    scripts = {
        paths[need]: one.finding.smtlib for need, one in results.items() if one.finding.smtlib
    }
    return [runner.claim_report(claim, results) for claim in claims], scripts


def _whole(claims: list[Claim], options: Namespace) -> tuple[list[dict[str, Any]], dict[Path, str]]:
    """The same from Coq, which leaves no step on paper."""
    from lipsearch_proofs.coq import checking
    from lipsearch_proofs.coq.compiler import find_compiler

    compiler = find_compiler()
    job = checking.prepare([claim.id for claim in claims])
    files = {Path(options.export or "", f"{name}.v"): text for name, text in job.sources.items()}
    if options.export:
        common.check_outputs(files, makes_folders=True)
    verdict = checking.check(job, options.timeout or 1200, common.note)
    coq = {"version": compiler.version, "is_tested": compiler.is_tested}
    return [verdict.claim_report(claim) | {"coq": coq} for claim in claims], files


def _wanted(names: list[str]) -> list[str]:
    known = [*CLAIMS, *(erratum.id for erratum in ERRATA)]
    for name in names:
        if name not in known:
            hint = "".join(f" Did you mean {c}?" for c in difflib.get_close_matches(name, known, 1))
            raise InputError(f"there is no claim {excerpt(name)}.{hint} Ids: {', '.join(known)}")
    return names or known


def _progress(result: runner.Result) -> str:
    need = result.need
    kind = " (a false neighbour)" * need.is_neighbour
    line = f"{need.claim}: {need.name}{kind}: {result.finding.status}"
    return line if result.holds else f"{line}\n    {result.why_not}"


def _is_starred(claim: dict[str, Any], solver: str) -> bool:
    """Whether the solver has checked each round, and left a last step."""
    return bool(claim["on_paper"]) and (claim["status"] != TESTED or solver == "hypothesis")


def _version_in_words(coq: dict[str, Any]) -> str:
    if coq["is_tested"]:
        return f"Coq {coq['version']} is a tested version."
    return f"Coq {coq['version']} is not a tested version: it may reject a sound proof."


def _in_words(report: dict[str, Any]) -> Iterator[str]:
    rows = [("claim", "status", "time", "meaning")]
    for claim in report["claims"]:
        status = claim["status"] + "*" * _is_starred(claim, report["solver"])
        time = f"{claim['seconds']:.1f} s" if claim["seconds"] else "-"
        rows.append((claim["id"], status, time, claim["meaning"]))
    if report["claims"]:
        yield from (*common.table(rows), "")
        if report["solver"] in ("crosshair", "cvc5"):
            yield "The lemmas are about one round in one cell. That the settings, the partition and"
            yield "`bound` fit them is tested, on examples and whole games."
            if any(claim["status"] == TESTED for claim in report["claims"]):
                yield "A `tested` claim is out of this solver's reach; --solver coq proves it."
            yield ""
        if report["solver"] == "coq":
            yield "Each claim is about the kernel, which is generated from the Python. The shell,"
            yield "which makes a user's input exact, is tested by plain `verify`."
            yield from (_version_in_words(report["claims"][0]["coq"]), "")
    starred = (claim for claim in report["claims"] if _is_starred(claim, report["solver"]))
    if papers := [(f"    {claim['id']}", claim["on_paper"]) for claim in starred]:
        yield f"* Each round's inequality is checked by {report['solver']}. This last step is"
        yield "  left to spec/bounds.md here; --solver coq checks it:"
        yield from (*common.table(papers), "")
    for erratum in report["errata"]:
        kind = "erratum" if erratum["is_error"] else "hazard"
        yield f"{kind} {erratum['id']}: {erratum['status']}: {erratum['meaning']}"
        yield from (f"    {part:9} {erratum[part]}" for part in ("printed", "repaired", "replay"))
        yield ""
    failures: dict[str, list[str]] = {}
    for claim in report["claims"]:
        for failure in claim["failures"]:
            failures.setdefault(f"{failure['name']}: {failure['why']}", []).append(claim["id"])
    for text, ids in failures.items():
        yield f"{ids[0] if len(ids) == 1 else f'{len(ids)} claims'}: {text}"
