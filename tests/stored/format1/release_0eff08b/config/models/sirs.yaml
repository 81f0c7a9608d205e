time: day
states: {S: 990, I: {infected: true, initial: 10}, R: 0}
parameters: {beta: 0.5, gamma: 0.2, omega: 0.05}
flows:
  infection: {from: S, to: I, rate: beta * S * I / (S + I + R)}
  recovery: {from: I, to: R, rate: gamma * I}
  waning: {from: R, to: S, rate: omega * R}
