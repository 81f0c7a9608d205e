# An infection with an early and a late stage, and treatment.
states: {S: 20000, I1: {infected: true, initial: 30}, I2: {infected: true, initial: 0}, T: {infected: true, initial: 0}}
parameters: {Lambda: 640, c: 2.7, beta1: 0.34, beta2: 0.115, beta3: 0.018, k: 1.3, tau: 0.16, mu: 0.029, d1: 0.105, d2: 0.033}
flows:
  entry: {to: S, rate: Lambda}
  infection: {from: S, to: I1, rate: c * (beta1 * I1 + beta2 * I2 + beta3 * T) * S / (S + I1 + I2 + T)}
  progression: {from: I1, to: I2, rate: k * I1}
  treatment: {from: I2, to: T, rate: tau * I2}
  exit_S: {from: S, rate: mu * S}
  exit_I1: {from: I1, rate: mu * I1}
  exit_I2: {from: I2, rate: (mu + d1) * I2}
  exit_T: {from: T, rate: (mu + d2) * T}
