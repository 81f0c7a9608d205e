states: {S: 990, I: {infected: true, initial: 10}}
parameters: {L: 20, beta: 0.6, gamma: 0.18, mu: 0.02}
flows:
  birth: {to: S, rate: L}
  infection: {from: S, to: I, rate: beta * S * I / (S + I)}
  recovery: {from: I, to: S, rate: gamma * I}
  death_S: {from: S, rate: mu * S}
  death_I: {from: I, rate: mu * I}
