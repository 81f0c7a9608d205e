base: lou2009/printed
title: Prevention from year 10
years: 40
changes:
  - {at: 10, scale: {betaVV: 1/2}}
