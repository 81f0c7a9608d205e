# Copy this file under a new name; the next build writes results/scenarios/<name>/.
# `hivrepro solve config/scenarios/example.yaml` answers without a build.

base: hsieh2006/fig02            # a scenario from ../papers; everything below is optional
title: One transmission probability halved at year 10

# set: {theta: 0.4}              # new values, from the start of the run
# scale: {beta_f22: 1/5}         # factors, applied after `set`
# initial: {f1: 100}             # states left out keep the base's size
years: 80

changes:                         # part-way through the run; each takes `set`, `scale` or both
  - {at: 10, scale: {beta_m22: 0.5}}
