"""Rebuild and check three papers on HIV and commercial sex, and run their models with your numbers.

The names in ``__all__`` are the public interface; docs/python.md describes them.
"""

from typing import TYPE_CHECKING, Any

from hivrepro.errors import InputError, SolverError

if TYPE_CHECKING:
    from hivrepro.api import averted, check, equilibria, infections, load_scenario, next_generation, r0, simulate, sweep

__version__ = "0.4.0"
__all__ = [
    "InputError",
    "SolverError",
    "averted",
    "check",
    "equilibria",
    "infections",
    "load_scenario",
    "next_generation",
    "r0",
    "simulate",
    "sweep",
]


def __getattr__(name: str) -> Any:
    # Imported on first use: the Snakefile and `hivrepro --help` must not wait for SciPy.
    if name in __all__:
        from hivrepro import api

        return getattr(api, name)
    raise AttributeError(f"module 'hivrepro' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
