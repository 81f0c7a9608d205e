"""The model is that of the 2004 paper, and so are its assumptions."""

from hivrepro.papers.hsieh2004.assumptions import ASSUMED, conforming

__all__ = ["ASSUMED", "conforming"]
