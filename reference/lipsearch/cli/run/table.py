"""From the flags of `lipsearch run` to its table."""

from argparse import Namespace

from attrs import fields_dict

from lipsearch.base.errors import InputError, excerpt
from lipsearch.shell.settings import TRAITS
from lipsearch.tables import scaling
from lipsearch.tables.headers import is_same_name, names_in, pieces_of
from lipsearch.tables.reader import Choices, read_table
from lipsearch.tables.remembered import Columns
from lipsearch.tables.scaling import Scaled

TABLE_FLAGS = ("context", "value", "shuffle", *fields_dict(Choices))


def first_table(options: Namespace) -> Scaled:
    if not (options.context and options.value and options.value.strip()):
        raise InputError("--data needs --context and --value, the names of its columns")
    for flag in ("context", "category"):
        if not all(all(pieces_of(text) or [""]) for text in getattr(options, flag) or ()):
            raise InputError(f"--{flag} must name its columns, none of them empty")
    table = read_table(options.data, options.context, options.value, _choices(options))
    count = len(table.axes)
    if options.dimension not in (None, count):
        raise InputError(f"the dimension is {options.dimension}, but --context has {count}")
    return scaling.afresh(table, options.value, TRAITS[options.learner].is_pricing)


def next_table(options: Namespace, columns: Columns, is_pricing: bool) -> Scaled:
    _refuse_other_columns(options, columns)
    return scaling.as_remembered(options.data, _choices(options), columns, is_pricing)


def _choices(options: Namespace) -> Choices:
    return Choices(**{name: getattr(options, name) for name in fields_dict(Choices)})


def _refuse_other_columns(options: Namespace, columns: Columns) -> None:
    names = [axis.name for axis in columns.axes]
    categories = [axis.name for axis in columns.axes if axis.reading.kind == "category"]
    for flag, known, given in (
        ("context", names, names_in(options.context or (), names)),
        ("category", categories, names_in(options.category or (), names)),
        ("value", [columns.value], [] if options.value is None else [options.value]),
    ):
        if flag == "category":
            fits = all(any(is_same_name(name, other) for other in known) for name in given)
        else:
            fits = len(given) == len(known) and all(map(is_same_name, given, known))
        if given and not fits:
            theirs, ours = (", ".join(map(excerpt, each)) or "none" for each in (given, known))
            raise InputError(f"--{flag} names {theirs}, but {options.resume} has {ours}")
