"""`lipsearch report`."""

import os
from argparse import Namespace

from lipsearch.base.errors import InputError
from lipsearch.cli import common
from lipsearch.files.outputs import check_outputs


def execute(options: Namespace) -> int:
    common.require_package("matplotlib")
    out = "report.html" if options.out is None else options.out
    check_outputs([out], [options.results])
    from lipsearch.lab.page import is_report, write_report

    if options.out is None and os.path.isfile(out) and os.path.getsize(out) and not is_report(out):
        raise InputError(f"{out} is not a report of lipsearch: to replace it, give --out {out}")
    written = write_report(options.results, out, options.figures, options.format)
    common.emit(options, {"written": written}, (f"wrote {path}" for path in written))
    return 0
