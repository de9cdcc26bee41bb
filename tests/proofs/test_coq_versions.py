"""Other people's Coq: scripts on the PATH stand in for it, and pass the work to the real one."""

import os
import shlex

import pytest

from lipsearch.base.errors import InputError
from lipsearch_proofs.coq import checking
from lipsearch_proofs.coq.compiler import TESTED_VERSIONS, find_compiler

WARNING = """File "./Audit.v", line 1, characters 0-9:
Warning: "From Coq" has been replaced by "From Stdlib"."""
PROOF = "Theorem a_holds : a. Proof. reflexivity. Qed."
UNGUARDED = "Unset Guard Checking. Fixpoint x (n : nat) : False := x n. Set Guard Checking."


def install(folder, name, version, body="exit 1"):
    folder.mkdir(exist_ok=True)
    banner = "The Rocq Prover" if name == "rocq" else "The Coq Proof Assistant"
    (folder / name).write_text(f"""#!/bin/sh
echo {shlex.quote(WARNING)} >&2
[ "$1" = --version ] && echo '{banner}, version {version}' && echo 'with OCaml 5.3.0' && exit
{'[ "$1" = compile ] && shift || exit 1' * (name == "rocq")}
{body}
""")
    (folder / name).chmod(0o755)
    return str(folder)


@pytest.fixture
def verify(cli, monkeypatch, tmp_path):
    """Runs the command on one tiny proof, with only a stand-in that warns on the PATH."""
    try:
        real = shlex.join(find_compiler().command)
    except InputError:
        pytest.skip("Coq is not installed")
    body = f'PATH={shlex.quote(os.environ["PATH"])} exec {real} "$@"'

    def run(name, version, proof=PROOF, *flags):
        sources = {
            "Stated": "Definition a := 1 = 1.",
            "Proved": f"Require Import Stated.\n{proof}\nDefinition a_witness := a_holds.",
            "Audit": checking.audit({"a": checking.Home("Stated", "Proved", "Proved")}),
            "Ties": "Eval vm_compute in true.",
        }
        job = checking.Job(sources, {}, ["a truth"])
        monkeypatch.setattr(checking, "prepare", lambda claims: job)
        monkeypatch.setenv("PATH", install(tmp_path / "bin", name, version, body))
        return cli("verify well-formed regret-absolute-1d --solver coq", *flags)

    return run


@pytest.mark.parametrize(
    ("name", "version", "is_tested", "words"),
    [
        ("coqc", TESTED_VERSIONS[0], True, "is a tested version"),
        ("coqc", "8.99+rc1", False, "is not a tested version"),
        ("rocq", "9.99.0", False, "is not a tested version"),
    ],
)
def test_a_warning_fails_nothing_and_the_version_is_named(verify, name, version, is_tested, words):
    table = verify(name, version)
    assert table.status == 0
    assert f"Coq {version} {words}" in table.out
    claims = verify(name, version, PROOF, "--json").json["claims"]
    coq = {"version": version, "is_tested": is_tested}
    assert [(claim["status"], claim["coq"]) for claim in claims] == [("proved", coq)] * 2


@pytest.mark.parametrize(
    ("proof", "cause"),
    [
        ("Theorem a_holds : a. Admitted.", "not closed"),
        ("Axiom x : False. Theorem a_holds : a. Proof. case x. Qed.", "not closed"),
        (f"{UNGUARDED} Theorem a_holds : a. Proof. case (x 0). Qed.", "not closed"),
        ("Theorem a_holds : a. Proof. exact I. Qed.", "rejects line 2, in a_holds"),
    ],
)
def test_a_gap_in_a_proof_still_fails_among_warnings(verify, proof, cause):
    outcome = verify("rocq", "9.99.0", proof, "--json")
    claim = outcome.json["claims"][0]
    assert (outcome.status, claim["status"], claim["coq"]["version"]) == (1, "unknown", "9.99.0")
    assert [cause in failure["why"] for failure in claim["failures"]] == [True]


@pytest.mark.parametrize("names", [("coqc", "rocq"), ("rocq", "coqc")])
def test_the_first_compiler_on_the_path_is_taken(monkeypatch, tmp_path, names):
    folders = [install(tmp_path / name, name, f"9.{i}") for i, name in enumerate(names)]
    monkeypatch.setenv("PATH", os.pathsep.join(folders))
    assert find_compiler().version == "9.0"


def test_a_compiler_that_names_no_version_is_refused(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", install(tmp_path / "bin", "coqc", "none"))
    outcome = cli("verify --solver coq")
    assert (outcome.status, outcome.out) == (2, "")
    assert "names no version" in outcome.err
