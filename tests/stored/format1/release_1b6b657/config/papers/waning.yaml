label: A made-up paper on waning immunity
model:
  states: {S: 990, I: {initial: 10, infected: true}, R: 0}
  parameters: {beta: {value: 0.5, transmission: true}, gamma: 0.2, omega: 0.05}
  equations:
    S: omega*R - beta*S*I/(S + I + R)
    I: beta*S*I/(S + I + R) - gamma*I
    R: gamma*I - omega*R
scenarios:
  base: {years: 200}
  masks: {base: base, changes: [{at: 100, scale: {beta: 0.3}}]}
figures:
  fig1: {runs: base}
  fig2: {runs: [base, masks], states: I, log: y}
  fig3: {runs: masks}
  fig4: {runs: base, calibrate_to: threshold}
tables:
  table1:
    of: base
    formula: elasticity(R0, {row})
    csv: |
      Parameter  Index
      beta       1.000
      gamma      -1.000
  table2: {runs: [base, masks]}
numbers:
  level: {of: base, formula: equilibrium(I), printed: 120.0, at: table2}
  threshold: {of: base.R0, printed: 2.71, at: fig4, expect: not_reproduced, ours: 2.500, finding: threshold}
statements:
  eq3: {of: base, holds: R0 == beta/gamma}
findings:
  threshold:
    title: R0 is a little lower than printed
    text: The paper prints {threshold.printed}, and its parameters give {threshold.ours}.
    consequence: none
