"""One folder for each paper that has code of its own. A paper needs none, and each of these modules is optional.

measures     `MEASURES`, the names that the closed forms give, and `INTERMEDIATES`, which `rounding` may round.
             The Snakefile reads it, so it loads no numerical library.
formulas     `closed_forms(parameters, rounding)`, the paper's quantities by name, as plain arithmetic that takes
             floats, arrays or SymPy symbols
assumptions  `ASSUMED`, the paper's assumptions as formulas, which a counterexample must meet; and `conforming(p)`,
             which makes sampled sets meet them
statements   a function of a `Trial` for each statement in the published file, and `SECTIONS`, the prose between them
slips        `further(book)`, which looks into mismatches in ways that suit only this paper
figures      a function of the paper's book for each figure that the general ones cannot draw, and `SETTINGS`, the
             notebook parameters that those take
outputs      `WORKED_EXAMPLES`, the checksum of the model and runs that its notebook's cells are typed for;
             `ON_THE_COVER`, the figure for the entry page; `LEVELS`, `SWEEP`
             and `ROBUSTNESS`, the runs, the sweep and the figures of its part of the robustness notebook. The
             Snakefile reads this too.
robustness   `examine(book)`, which writes that part
"""
