"""One folder for each paper that has code of its own. A paper needs none, and each of these modules is optional.

measures     `MEASURES`, the names that the closed forms give, and `INTERMEDIATES`, which `rounding` may round.
             The Snakefile reads it, so it loads no numerical library.
formulas     `closed_forms(parameters, rounding)`, the paper's quantities by name, as plain arithmetic that takes
             floats, arrays or SymPy symbols
assumptions  `ASSUMED`, the paper's assumptions as formulas, which a counterexample must meet
statements   a function for each statement in the paper's published file, and `SECTIONS`, their order and prose
slips        `further(search)`, which looks into mismatches in ways that suit only this paper
figures      a function of the paper's book for each figure that the general ones cannot draw
robustness   `FIGURES`, `LEVELS` and `examine(book)`, the paper's part of the robustness notebook
"""
