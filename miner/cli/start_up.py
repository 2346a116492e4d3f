"""A command is short enough for its imports to show."""

import sys
from importlib import util

import numpy

# scipy touches every name in numpy as it loads, which imports these although nothing uses them.
_SELDOM_USED = ("f2py", "polynomial", "testing")


def defer_unused_imports() -> None:
    """Each is still there, and loads at its first use."""
    for name in _SELDOM_USED:
        whole = f"numpy.{name}"
        if whole not in sys.modules and (spec := util.find_spec(whole)) and spec.loader:
            spec.loader = util.LazyLoader(spec.loader)
            sys.modules[whole] = module = util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)
