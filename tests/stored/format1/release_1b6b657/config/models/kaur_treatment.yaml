# Kaur's model with treatment for men. It is our example of `extends`; its two values are made up to illustrate.
extends: kaur
title: Kaur model with treatment for men
states:
  T_m: {label: Men on treatment, infected: true, initial: 0}
parameters:
  tau: {value: 0.3, meaning: Rate of starting treatment, unit: per year}
  eps: {value: 0.1, meaning: Infectiousness on treatment, unit: fraction, symbol: \epsilon}
definitions:
  infectious_men: I_m + eps * T_m
flows:
  infection_S_f: {from: S_f, to: I_f, rate: beta3 * S_f * infectious_men}
  infection_S_fs: {from: S_fs, to: I_fs, rate: beta4 * S_fs * infectious_men}
  treatment: {from: I_m, to: T_m, rate: tau * I_m}
  death_T_m: {from: T_m, rate: mu * T_m}
