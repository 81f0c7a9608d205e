# Humans and the insects that bite them.
states: {Sh: 1000, Ih: {infected: true, initial: 10}, Rh: 0, Sv: 6000, Iv: {infected: true, initial: 0}}
persons: [Sh, Ih, Rh]
parameters: {Lambda_h: 23, Lambda_v: 7400, a: 4.6, p_h: 0.23, p_v: 0.37, gamma: 1.4, rho: 0.55, mu_h: 0.022, mu_v: 1.25}
flows:
  births: {to: Sh, rate: Lambda_h}
  hatching: {to: Sv, rate: Lambda_v}
  infection: {from: Sh, to: Ih, rate: a * p_h * Iv * Sh / (Sh + Ih + Rh)}
  feeding: {from: Sv, to: Iv, rate: a * p_v * Ih * Sv / (Sh + Ih + Rh)}
  recovery: {from: Ih, to: Rh, rate: gamma * Ih}
  waning: {from: Rh, to: Sh, rate: rho * Rh}
  death_Sh: {from: Sh, rate: mu_h * Sh}
  death_Ih: {from: Ih, rate: mu_h * Ih}
  death_Rh: {from: Rh, rate: mu_h * Rh}
  death_Sv: {from: Sv, rate: mu_v * Sv}
  death_Iv: {from: Iv, rate: mu_v * Iv}
