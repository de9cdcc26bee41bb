"""`lipsearch serve`: the reference on the protocol of spec/formats.md."""

from argparse import Namespace

from lipsearch.cli import common
from lipsearch.files import outputs
from lipsearch.game.runtime import relax_collector
from lipsearch.service.save_lock import locked
from lipsearch.service.serving import serve


def execute(options: Namespace) -> int:
    relax_collector()
    if options.save is None:
        common.refuse_flags(options, ["save_every"], "needs --save")
    outputs.check_outputs([options.save], ["-"])
    if options.trace is not None:
        outputs.check_outputs([options.save, options.trace], may_overwrite=True)
        outputs.check_outputs([options.trace], ["-", options.resume], may_overwrite=True)
    with locked(options.save):  # Before --resume is read, which another server may yet change.
        return serve(options.resume, options.save, options.save_every, options.trace)
