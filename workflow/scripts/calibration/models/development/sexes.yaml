# Two sexes that infect each other.
states: {Sw: 7000, Iw: {infected: true, initial: 15}, Sm: 6000, Im: {infected: true, initial: 15}}
parameters: {Lambda_w: 260, Lambda_m: 230, beta_w: 0.72, beta_m: 0.41, mu_w: 0.031, mu_m: 0.037, d_w: 0.094, d_m: 0.125}
flows:
  entry_w: {to: Sw, rate: Lambda_w}
  entry_m: {to: Sm, rate: Lambda_m}
  infection_w: {from: Sw, to: Iw, rate: beta_w * Sw * Im / (Sm + Im)}
  infection_m: {from: Sm, to: Im, rate: beta_m * Sm * Iw / (Sw + Iw)}
  exit_Sw: {from: Sw, rate: mu_w * Sw}
  exit_Sm: {from: Sm, rate: mu_m * Sm}
  exit_Iw: {from: Iw, rate: (mu_w + d_w) * Iw}
  exit_Im: {from: Im, rate: (mu_m + d_m) * Im}
