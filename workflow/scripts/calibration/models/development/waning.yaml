# An open SIRS population.
states: {S: 4000, I: {infected: true, initial: 25}, R: 0}
parameters: {Lambda: 87, c: 6.3, p: 0.21, gamma: 0.38, omega: 0.12, mu: 0.019, mu_I: 0.064}
flows:
  births: {to: S, rate: Lambda}
  infection: {from: S, to: I, rate: c * p * S * I / (S + I + R)}
  recovery: {from: I, to: R, rate: gamma * I}
  waning: {from: R, to: S, rate: omega * R}
  death_S: {from: S, rate: mu * S}
  death_I: {from: I, rate: (mu + mu_I) * I}
  death_R: {from: R, rate: mu * R}
