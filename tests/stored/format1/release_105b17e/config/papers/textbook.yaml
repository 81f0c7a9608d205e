label: A textbook model
model: sis
scenarios:
  low: {years: 40}
  high: {years: 40, set: {beta: 0.8}}
definitions: {Rb: beta / (gamma + mu)}
numbers:
  R0: {of: low.R0, printed: 3.00}
  level: {of: high, formula: equilibrium(I), printed: 760, expect: not_reproduced, ours: 750.0}
outcomes:
  persists: {of: low.outcome, printed: endemic}
statements:
  formula: {of: low, holds: R0 == Rb}
  threshold: {of: low, given: R0 < 1, holds: equilibrium(I) == 0}
  misprint: {of: low, holds: R0 == beta / (gamma - mu), expect: explained}
  majority: {of: low, given: R0 > 1, holds: equilibrium(I) > equilibrium(S), expect: not_reproduced}
tables:
  indices: {caption: Elasticities of R0., file: indices.csv, formula: "elasticity(R0, {row})"}
  levels:
    caption: The equilibria.
    formula: equilibrium({column})
    csv: |
      Area  S    I
      low   333  667
      high  250  750
figures:
  course: {caption: The infected., runs: low, plot: {infected: I}, points: cases.csv}
