"""Linear transport in a slab or a sphere.

Each C call is a method or a function here, with its name less "kershaw_". Start from Solver.
"""

import sys as _sys
import typing as _typing

from ._callbacks import DataCallback as DataCallback
from ._callbacks import ExchangeCallback as ExchangeCallback
from ._callbacks import MonitorCallback as MonitorCallback
from ._calls import *  # noqa: F403
from ._calls import version
from ._columns import *  # noqa: F403
from ._constants import *  # noqa: F403
from ._conversions import Array as Array
from ._criticality import *  # noqa: F403
from ._errors import *  # noqa: F403
from ._exports import exports_to as _exports_to
from ._jacobian import *  # noqa: F403
from ._layers import *  # noqa: F403
from ._materials import *  # noqa: F403
from ._mgxs import *  # noqa: F403

__version__ = version()

_PUBLIC = {name: value for name, value in globals().items() if not name.startswith("_")}

# So that help, pickles and tracebacks never name a private module.
for _value in _PUBLIC.values():
    if getattr(_value, "__module__", "").startswith(__name__ + "."):
        _value.__module__ = __name__

# A type checker would take this function to mean that any name exists.
if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> list[str]:
        if name != "__all__":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return _exports_to(_sys._getframe().f_back, sorted(_PUBLIC))
