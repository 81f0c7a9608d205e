title: Lou model of men who have sex with men
states:
  St: {label: Susceptible insertive men, initial: 2425100}
  Sv: {label: Susceptible versatile men, initial: 15418000}
  Sb: {label: Susceptible receptive men, initial: 2590800}
  It: {label: Infected insertive men, infected: true, initial: 36931}
  Iv: {label: Infected versatile men, infected: true, initial: 234800}
  Ib: {label: Infected receptive men, infected: true, initial: 39455}
parameters:
  rt: {value: 96667, meaning: Recruitment of insertive men}
  rv: {value: 603950, meaning: Recruitment of versatile men}
  rb: {value: 70817, meaning: Recruitment of receptive men}
  dM: {value: 0.022, meaning: Removal rate of the susceptible}
  dI: {value: 0.105, meaning: Removal rate of the infected}
  betaBT: 0.2563    # from receptive to insertive men, and so on
  betaVT: 0.2563
  betaTV: 0.5653
  betaBV: 0.2826
  betaVV: 0.4239
  betaTB: 0.5786
  betaVB: 0.5786
definitions:
  Nt: St + It
  Nv: Sv + Iv
  Nb: Sb + Ib
flows:
  recruitment_t: {to: St, rate: rt}
  recruitment_v: {to: Sv, rate: rv}
  recruitment_b: {to: Sb, rate: rb}
  infection_t: {from: St, to: It, rate: St * (betaBT * Ib + betaVT * Iv) / (Nb + Nv)}
  infection_v: {from: Sv, to: Iv, rate: Sv * (betaTV * It + betaBV * Ib + betaVV * Iv) / (Nt + Nv + Nb)}
  infection_b: {from: Sb, to: Ib, rate: Sb * (betaTB * It + betaVB * Iv) / (Nt + Nv)}
  removal_St: {from: St, rate: dM * St}
  removal_Sv: {from: Sv, rate: dM * Sv}
  removal_Sb: {from: Sb, rate: dM * Sb}
  removal_It: {from: It, rate: dI * It}
  removal_Iv: {from: Iv, rate: dI * Iv}
  removal_Ib: {from: Ib, rate: dI * Ib}
