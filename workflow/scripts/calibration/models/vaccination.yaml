# An open SEIR population, in which vaccination wears off.
states: {S: 9000, E: {infected: true, initial: 0}, I: {infected: true, initial: 50}, R: 0, V: 950}
parameters: {Lambda: 212, beta: 0.00043, kappa: 1.7, gamma: 0.62, mu: 0.021, mu_I: 0.13, psi: 0.034, omega: 0.087}
flows:
  births: {to: S, rate: Lambda}
  infection: {from: S, to: E, rate: beta * S * I}
  onset: {from: E, to: I, rate: kappa * E}
  recovery: {from: I, to: R, rate: gamma * I}
  vaccination: {from: S, to: V, rate: psi * S}
  waning: {from: V, to: S, rate: omega * V}
  death_S: {from: S, rate: mu * S}
  death_E: {from: E, rate: mu * E}
  death_I: {from: I, rate: (mu + mu_I) * I}
  death_R: {from: R, rate: mu * R}
  death_V: {from: V, rate: mu * V}
