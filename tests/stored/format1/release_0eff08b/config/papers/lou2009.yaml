label: Lou et al. 2009
title: HIV among men who have sex with men in China
citation: Lou et al. (2009). BMC Public Health 9, Suppl 1, S10.
doi: 10.1186/1471-2458-9-S1-S10
model: lou
scenarios:
  printed: {title: The printed parameters, years: 60}
  halved:
    title: Transmission among versatile men halved
    base: lou2009/printed
    scale: {betaVV: 1/2}
figures:
  flows: {caption: "The six states, and who infects whom."}
  course: {caption: The epidemic over sixty years., runs: printed}
  prevention: {caption: The infected with and without prevention., runs: [printed, halved], states: [It, Iv, Ib]}
