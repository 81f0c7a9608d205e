"""The search for why a printed number differs from ours. docs/method.md explains it.

A *slip* is a small change that the authors might have made. A *hit* is a slip that gives a printed number's digits. A
*cause* is a hit that the rule accepts.
"""
