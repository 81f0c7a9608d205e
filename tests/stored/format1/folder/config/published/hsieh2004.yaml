# What Hsieh & Chen (2004) print and state. config/README.md describes the keys.

numbers:
  fig10_R0:
    quantity: R0
    of: fig10.R0
    at: fig10
    printed: 5.9697
    expect: not_reproduced
    ours: 5.7475
    finding: fig10_R0
  fig10_f_phi: {quantity: f(φ), of: fig10.f_phi, at: fig10, printed: 0.4444}
  fig10_theta_bar:
    quantity: θ̄
    of: fig10.theta_bar
    at: fig10
    printed: 0.6909
    expect: explained
    ours: 0.6974
    variant: contacts_800
    finding: first_boundary
  fig10_phi_bar:
    quantity: φ̄
    of: fig10.phi_bar
    at: fig10
    printed: 0.9179
    expect: explained
    ours: 0.9202
    variant: contacts_800
    finding: first_boundary
  fig11_R0:
    quantity: R0
    of: fig11.R0
    at: fig11
    printed: 0.9626
    expect: not_reproduced
    ours: 2.2247
    finding: fig11_persists
  fig11_theta_bar:
    quantity: θ̄
    of: fig11.theta_bar
    at: fig11
    printed: 0.7143
    expect: explained
    ours: 0.3155
    variant: contacts_1000
    finding: second_boundary
  fig11_phi_bar:
    quantity: φ̄
    of: fig11.phi_bar
    at: fig11
    printed: 0.9259
    expect: explained
    ours: 0.6974
    variant: contacts_1000
    finding: second_boundary

outcomes:
  fig01_series: {quantity: The census series, at: fig01, printed: plotted only, expect: no_data, finding: series}
  fig02_series: {quantity: The survey series, at: fig02, printed: plotted only, expect: no_data, finding: series}
  fig03_series: {quantity: The prevalence series, at: fig03, printed: plotted only, expect: no_data, finding: series}
  fig05_outcome: {quantity: Where the run goes, of: fig05.outcome, at: fig05, printed: disease-free}
  fig10_region: {quantity: Region, of: fig10.region, at: [fig09, fig10], printed: IV}
  fig10_outcome: {quantity: Where the run goes, of: fig10.outcome, at: fig10, printed: endemic}
  fig11_region:
    quantity: Region
    of: fig11.region
    at: fig11
    printed: IV
    expect: explained
    ours: III
    variant: contacts_1000
    finding: second_boundary
  fig11_outcome:
    quantity: Where the run goes
    of: fig11.outcome
    at: fig11
    printed: disease-free
    expect: not_reproduced
    ours: endemic
    finding: fig11_persists

statements:
  equations_5_and_6:
    quantity: With G1 in eqs (5) and (6), as printed, a population without HIV stays without it
    section: section 2
    expect: not_reproduced
    finding: misprint
  disease_free_equilibrium:
    quantity: Eqs (13)–(19) give the one disease-free equilibrium
    section: section 3
  lemma_1:
    quantity: Without HIV that equilibrium is locally stable
    section: Lemma 1
  theorem_2:
    quantity: Without HIV it is globally stable, for a small γ_f
    section: Theorem 2
    at: fig05
  equation_28:
    quantity: Eq (28) adds the cycles of Figs 6 and 7 and subtracts the pairs of Fig 8
    section: section 4
    at: [fig06, fig07, fig08]
  lemma_3:
    quantity: The disease-free state is stable when eq (28) is below 1
    section: Lemma 3
    expect: not_reproduced
    finding: lemma_3
  lemma_4:
    quantity: Under restricted mixing the disease-free state is stable when both cycles meet their condition
    section: Lemma 4
    at: fig12
  regions:
    quantity: In each region of Fig 9 the number named decides the stability of the disease-free state
    section: section 5
    at: fig09
    expect: not_reproduced
    finding: regions
  remark_3_workers:
    quantity: Under restricted mixing a larger γ̄_f never raises R0, and can bring it below 1
    section: remark 3
  remark_3_clients:
    quantity: Clients' change of behaviour does not enter R0
    section: remark 3
  remark_4:
    quantity: A locally stable disease-free state is globally stable (suggested by simulations)
    section: remark 4
    expect: not_reproduced
    finding: backward
  remark_5:
    quantity: Faster retirement or pairing of infected persons lowers R0
    section: remark 5
  remark_6_behaviour:
    quantity: In the example R0 is above 5, and no γ̄_f brings it below 1
    section: remark 6
    at: fig10
  remark_6_fewer_infections:
    quantity: Lowering β_f22 and β_m22 leaves fewer persons infected
    section: remark 6
    at: fig11
  remark_6_eradication:
    quantity: Lowering β_f22 and β_m22 far enough ends the epidemic
    section: section 5 and remark 6
    at: fig11
    expect: not_reproduced
    finding: fig11_persists

# θ̄ and φ̄ are one quantity in two forms, so the search counts only θ̄ as evidence.
variants:
  contacts_800:
    description: c̄_f2 = 800 in place of 850
    set: {cbar_f2: 800}
    evidence: fig10_theta_bar
  contacts_1000:
    description: c̄_f2 = 1000 in place of 850, with the β's in their first proportions
    set: {cbar_f2: 1000}
    before_changes: true
    evidence: fig11_theta_bar

findings:
  fig11_persists:
    title: The intervention of Fig 11 does not end the epidemic
    changes_conclusion: true
    headline: >-
      The intervention of Fig 11 does not end the epidemic. R0 after it is {fig11_R0.ours}, not
      {fig11_R0.printed}, because it leaves transmission between the low-activity groups as it was.
    text: >-
      No cause found for {fig11_R0.printed}; we searched changes of one or two parameters, exchanged indices and
      rounding, for R0 and for R4. The intervention lowers only the high-activity cycle. The low-activity cycle keeps R0 at
      {fig11_R0.ours}, so infection persists in the low-activity groups,
      though the total is lower.
  fig10_R0:
    title: R0 of Fig 10
    changes_conclusion: false
    headline: >-
      R0 of Fig 10 is {fig10_R0.ours}, not {fig10_R0.printed}, and we found no cause. The run is endemic
      either way.
    text: >-
      No cause found. We searched changes of one or two parameters, exchanged indices and rounding, also
      starting from the two values of c̄_f2 that θ̄ points to; the only hits change two parameters,
      where chance gives hits too. R0 is above 5 and the run is endemic either way.
  lemma_3:
    title: Lemma 3 needs a second condition
    changes_conclusion: true
    headline: >-
      Lemma 3 fails as stated: eq (28) can be below 1 while HIV spreads. The 2006 paper adds the missing
      condition.
    text: >-
      Eq (28) is below 1 also when two eigenvalues are past the threshold; the proof takes a square
      root without its sign. Corollary 3.2 of the 2006 paper adds the condition that rules this out.
  regions:
    title: The rule of Fig 9 can pick the smaller cycle
    changes_conclusion: false
    text: >-
      The boundary φ̄ is derived on the line f(φ) = θ, but used for every θ. Away from that line the rule can
      pick the smaller cycle. R2 and R3 are also thresholds rather than spectral radii. Lemma 4, which tests
      both cycles, is right, and the rule picks the larger cycle in both of the paper's examples.
  first_boundary:
    title: θ̄ and φ̄ of Fig 10
    changes_conclusion: false
    text: >-
      Both are consistent with c̄_f2 = 800. The example is in Region IV either way. This value does not give
      the printed R0.
  second_boundary:
    title: θ̄, φ̄ and the region of Fig 11
    changes_conclusion: true
    text: >-
      Both are consistent with c̄_f2 = 1000 and the β's in the proportions they had before year 10. From the
      printed parameters φ̄ is {fig11_phi_bar.ours}, which puts the example in Region III, where the
      low-activity cycle sets R0.
  misprint:
    title: G1 in eqs (5) and (6)
    changes_conclusion: false
    text: >-
      This is consistent with a misprint. The text, the appendix and the 2006 paper all use G2, and so do we.
  backward:
    title: Infection can persist with R0 below 1
    changes_conclusion: false
    text: >-
      The paper suggests from simulations that HIV always dies out when R0 is below 1, and does not claim to
      prove it. For some parameters a stable endemic equilibrium exists beside the stable disease-free one,
      so that a large epidemic persists.
  series:
    title: The series of Figs 1 to 3
    changes_conclusion: false
    text: >-
      The paper plots these government series without tabulating them. We looked for other sources, and
      found a few points for Figs 1 and 3 and none for Fig 2.
