"""`lipsearch report`."""

from argparse import Namespace

from lipsearch.cli import common


def execute(options: Namespace) -> int:
    common.require_package("matplotlib")
    common.check_outputs([options.out], [options.results])
    from lipsearch.lab.page import write_report

    written = write_report(options.results, options.out, options.figures, options.format)
    common.emit(options, {"written": written}, (f"wrote {path}" for path in written))
    return 0
