# As users stored it with format 1. Never edit this file: a later format must still open it.
format: 1
base: hsieh2006/fig02
title: Every key of format 1
set: {theta: 0.4}
scale: {beta_f22: 1/5}
initial: {f1: 100}
years: 80
changes:
  - {at: 10, set: {beta_m22: 8e-3}, scale: {beta_m22: 0.5}}
