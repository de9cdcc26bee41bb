"""What no solver here can reach, tried on examples. Importing this package enters the tests.

Each compares the code that ships with the spec, written out again in the plainest way.
"""

from importlib import import_module
from pkgutil import iter_modules

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
