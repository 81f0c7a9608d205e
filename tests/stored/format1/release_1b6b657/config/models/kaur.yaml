# System (1.1) of Kaur, Ghosh & Bhatia (2014). The printed values are in ../papers.
# The paper names no unit of time; we read it as years.
title: Kaur model of men, women and female sex workers
example: kaur2014/fig03

groups:
  m: {label: men, colour: '#0072B2'}
  f: {label: other women, colour: '#009E73'}
  fs: {label: sex workers, colour: '#D55E00'}

states:
  S_m: {label: Susceptible men, group: m, panel: Susceptible people}
  S_f: {label: Susceptible other women, group: f, panel: Susceptible people}
  S_fs: {label: Susceptible sex workers, group: fs, panel: Susceptible people}
  I_m: {label: Men with HIV, infected: true, group: m, panel: People with HIV}
  I_f: {label: Other women with HIV, infected: true, group: f, panel: People with HIV}
  I_fs: {label: Sex workers with HIV, infected: true, group: fs, panel: People with HIV}
  A_m: {label: Men with AIDS, infected: true, group: m, panel: People with AIDS}
  A_f: {label: Other women with AIDS, infected: true, group: f, panel: People with AIDS}
  A_fs: {label: Sex workers with AIDS, infected: true, group: fs, panel: People with AIDS}

parameters:
  Lambda1: {meaning: Recruitment of men, unit: persons per year}
  Lambda2: {meaning: Recruitment of other women, unit: persons per year}
  Lambda3: {meaning: Recruitment of sex workers, unit: persons per year}
  beta1: {meaning: Transmission from other women to men, unit: per person per year, transmission: true}
  beta2: {meaning: Transmission from sex workers to men, unit: per person per year, transmission: true}
  beta3: {meaning: Transmission from men to other women, unit: per person per year, transmission: true}
  beta4: {meaning: Transmission from men to sex workers, unit: per person per year, transmission: true}
  b1: {meaning: Progression to AIDS in men, unit: per year}
  b2: {meaning: Progression to AIDS in other women, unit: per year}
  b3: {meaning: Progression to AIDS in sex workers, unit: per year}
  mu: {meaning: Natural death rate, unit: per year}
  d: {meaning: Added death rate with AIDS, unit: per year}

flows:
  recruitment_S_m: {to: S_m, rate: Lambda1}
  recruitment_S_f: {to: S_f, rate: Lambda2}
  recruitment_S_fs: {to: S_fs, rate: Lambda3}
  infection_S_m: {from: S_m, to: I_m, rate: (beta1 * I_f + beta2 * I_fs) * S_m}
  infection_S_f: {from: S_f, to: I_f, rate: beta3 * S_f * I_m}
  infection_S_fs: {from: S_fs, to: I_fs, rate: beta4 * S_fs * I_m}
  progression_I_m: {from: I_m, to: A_m, rate: b1 * I_m}
  progression_I_f: {from: I_f, to: A_f, rate: b2 * I_f}
  progression_I_fs: {from: I_fs, to: A_fs, rate: b3 * I_fs}
  death_S_m: {from: S_m, rate: mu * S_m}
  death_S_f: {from: S_f, rate: mu * S_f}
  death_S_fs: {from: S_fs, rate: mu * S_fs}
  death_I_m: {from: I_m, rate: mu * I_m}
  death_I_f: {from: I_f, rate: mu * I_f}
  death_I_fs: {from: I_fs, rate: mu * I_fs}
  death_A_m: {from: A_m, rate: (mu + d) * A_m}
  death_A_f: {from: A_f, rate: (mu + d) * A_f}
  death_A_fs: {from: A_fs, rate: (mu + d) * A_fs}

constraints:
  removal: {holds: mu > 0, cause: "no removal: at 0 the population grows without an equilibrium"}
  recruitment: {holds: Lambda1 + Lambda2 + Lambda3 > 0, cause: "no recruitment: the population would die out"}
