# The first example of Kaur et al. alone, for the tests of rules and faults.
model: kaur
scenarios:
  fig02:
    set: {Lambda1: 80, Lambda2: 60, Lambda3: 50, beta1: 0.00005, beta2: 0.0002, beta3: 0.0001, beta4: 0.0003,
          b1: 0.107261, b2: 0.0924, b3: 0.25, mu: 0.0743, d: 0.123}
    initial: {S_m: 800, S_f: 600, S_fs: 500, I_m: 100, I_f: 80, I_fs: 60, A_m: 0, A_f: 0, A_fs: 0}
    years: 40
figures:
  fig02: {runs: fig02, states: S_m}
tables:
  table1: {runs: fig02}
numbers:
  fig02_R0: {of: fig02.R0, at: table1, printed: 0.939145}
