# Two patches that infect each other, without immunity.
states: {S1: 5000, I1: {infected: true, initial: 20}, S2: 3000, I2: {infected: true, initial: 0}}
parameters:
  {Lambda1: 134, Lambda2: 76, beta11: 0.83, beta12: 0.17, beta21: 0.29, beta22: 1.15, gamma1: 0.31, gamma2: 0.47,
   mu: 0.026, alpha: 0.042}
definitions:
  P1: I1 / (S1 + I1)
  P2: I2 / (S2 + I2)
flows:
  births_1: {to: S1, rate: Lambda1}
  births_2: {to: S2, rate: Lambda2}
  infection_1: {from: S1, to: I1, rate: (beta11 * P1 + beta12 * P2) * S1}
  infection_2: {from: S2, to: I2, rate: (beta21 * P1 + beta22 * P2) * S2}
  recovery_1: {from: I1, to: S1, rate: gamma1 * I1}
  recovery_2: {from: I2, to: S2, rate: gamma2 * I2}
  death_S1: {from: S1, rate: mu * S1}
  death_S2: {from: S2, rate: mu * S2}
  death_I1: {from: I1, rate: (mu + alpha) * I1}
  death_I2: {from: I2, rate: (mu + alpha) * I2}
