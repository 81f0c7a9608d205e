states: {X: 100}
parameters: {k: 0.1}
flows:
  loss: {from: X, rate: k * X}
