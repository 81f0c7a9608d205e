# A scenario on another model than its base's. The base gives every value that the two models share.
model: kaur_treatment            # ../models/kaur_treatment.yaml
base: kaur2014/fig03
title: Treatment for men from year 20
set: {tau: 0}
years: 80
changes:
  - {at: 20, set: {tau: 0.3}}
