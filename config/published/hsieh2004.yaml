# What Hsieh & Chen (2004) print and state. config/README.md describes the keys.

verdict: >-
  The analysis without HIV and the threshold under restricted mixing hold, and the main example is endemic as stated, with
  R0 = {fig10_R0.ours} where the paper prints {fig10_R0.printed}. The intervention of Fig 11 shrinks the epidemic but does
  not end it, and the formula for R0 (eq 28, Lemma 3) and the rule of Fig 9 need a correction. New here: HIV can persist
  with R0 below 1, which the authors' simulations had suggested it could not.
observations:
  - >-
    The run of Fig 5 ends in 1990 with {workers_in_1990.ours} sex workers. The census of that year, from which the next
    example starts, has {census_of_1990.ours}. Remark 7 calls the examples illustrations.
  - >-
    The examples break the paper's own order of the β's, by which transmission is lower where either partner is of the
    more active group: β_m22 is above β_m12 and β_m21.
summary: The disease-free equilibrium and its stability, Lemma 4, and remarks 3 and 5.
featured: fig10_R0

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
    expect: not_reproduced
    ours: 0.6974
    variant: contacts_800
    finding: first_boundary
  fig10_phi_bar:
    quantity: φ̄
    of: fig10.phi_bar
    at: fig10
    printed: 0.9179
    expect: not_reproduced
    ours: 0.9202
    same_as: fig10_theta_bar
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
    expect: not_reproduced
    ours: 0.3155
    finding: fig11_persists
  fig11_phi_bar:
    quantity: φ̄
    of: fig11.phi_bar
    at: fig11
    printed: 0.9259
    expect: not_reproduced
    ours: 0.6974
    same_as: fig11_theta_bar
    finding: fig11_persists

outcomes:
  fig01_series: {quantity: The census series, at: fig01, printed: plotted only, expect: no_data, finding: series}
  fig02_series: {quantity: The survey series, at: fig02, printed: plotted only, expect: no_data, finding: series}
  fig03_series: {quantity: The prevalence series, at: fig03, printed: plotted only, expect: no_data, finding: series}
  higher_prevalence:
    quantity: The sex workers with the higher prevalence of HIV
    section: abstract
    printed: indirect
    expect: no_data
    finding: prevalence
  fig05_outcome: {quantity: The equilibrium that the run nears in its 19 years, of: fig05.approaches, at: fig05, printed: disease-free}
  fig10_region: {quantity: Region, of: fig10.region, at: [fig09, fig10], printed: IV}
  fig10_outcome: {quantity: Where the run goes, of: fig10.outcome, at: fig10, printed: endemic}
  fig11_region:
    quantity: Region
    of: fig11.region
    at: fig11
    printed: IV
    expect: not_reproduced
    ours: III
    same_as: fig11_theta_bar
    finding: fig11_persists
  fig11_outcome:
    quantity: Where the run goes
    of: fig11.outcome
    at: fig11
    printed: disease-free
    expect: not_reproduced
    ours: endemic
    same_as: fig11_R0
    finding: fig11_persists

statements:
  equations_5_and_6:
    quantity: By eqs (5) and (6), a population without HIV stays without it
    section: section 2
    expect: explained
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
  theorem_2_competitive:
    quantity: For a small γ_f the system without HIV is still competitive, as the proof needs
    section: Theorem 2
    expect: not_reproduced
    finding: continuity
  working_time:
    quantity: The example's removal rate means a mean working time of about 4 years
    section: section 3
    of: fig05
    holds: 1 / mu_f < 4.5 and 1 / mu_f >= 3.5
    vary: {}
    expect: not_reproduced
    finding: working_time
  equation_28:
    quantity: Eq (28) adds the cycles of Figs 6 and 7 and subtracts the pairs of Fig 8
    section: section 4
    at: [fig06, fig07, fig08]
  remark_1:
    quantity: Eq (28) is the number of secondary infections, with none counted twice
    section: remark 1
    expect: not_reproduced
    finding: lemma_3
  lemma_3:
    quantity: The disease-free state is stable when eq (28) is below 1
    section: Lemma 3
    expect: not_reproduced
    finding: lemma_3
  lemma_4:
    quantity: Under restricted mixing the disease-free state is stable when both cycles meet their condition
    section: Lemma 4
    at: fig12
  one_boundary:
    quantity: On the line θ = f(φ), H(φ) falls strictly and is zero at one φ̄
    section: section 5
  regions:
    quantity: In each region of Fig 9 the number named decides the stability of the disease-free state
    section: section 5
    at: fig09
    expect: not_reproduced
    finding: regions
  region_iv_ignores_movement:
    quantity: In the example γ̄_f has no bearing on R0, and so on whether HIV persists
    section: section 5
    at: fig10
  low_activity_extinction:
    quantity: If clients change group rarely, infection can die out in the low-activity groups alone
    section: section 5
  high_activity_extinction:
    quantity: For some parameters infection dies out in the high-activity groups alone
    section: section 5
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
    of: fig10
    holds: R0 > 5
    vary: {gammabar_f: [0.001, 1000000]}
  remark_6_fewer_infections:
    quantity: Lowering β_f22 and β_m22 leaves fewer persons infected
    section: remark 6
    at: fig11
  remark_6_eradication:
    quantity: Lowering β_f22 and β_m22 far enough brings R0 below 1
    section: remark 6
    at: fig11
    expect: not_reproduced
    finding: fig11_persists
  remark_8:
    quantity: Lower transmission per contact matters more than fewer contacts in direct sex work
    section: remark 8
    expect: no_data
    finding: condoms

variants:
  contacts_800:
    description: c̄_f2 = 800 in place of 850
    set: {cbar_f2: 800}
    evidence: fig10_theta_bar

# Values of ours that the texts quote. The build computes each.
quoted:
  workers_in_1990: {of: fig05, formula: final(F1 + F2), like: "1"}
  census_of_1990: {of: fig10, formula: "at(F1 + F2, 0)", like: "1"}
  divisor: {of: fig11, formula: base(R4) / R4, like: "1"}
  printed_divided: {of: fig11, formula: "{fig10_R0.printed} * R4 / base(R4)"}
  high_cycle: {of: fig11, formula: R4, like: "0.0000"}
  infected_without: {of: fig10, formula: infected, like: "1"}
  infected_with: {of: fig11, formula: infected, like: "1"}
  indirect_without: {of: fig10, formula: equilibrium(f1), like: "1"}
  indirect_with: {of: fig11, formula: equilibrium(f1), like: "1"}
  cut_stated: {of: fig11, formula: 1 - R4 / base(R4), like: 0%}
  cut_high: {of: fig10, formula: "1 - 1 / R0_of(f2, m2)", like: 0.0%}
  cut_low: {of: fig10, formula: "1 - 1 / R0_of(f1, m1)", like: 0.0%}
  both_cut:
    of: fig10
    formula: R0
    set: {beta_m22: 1/600, beta_f22: 1/1200, beta_m11: 0.032, beta_f11: 0.02}  # By 1/6, and by 0.4.
    like: "0.0000"
  eq28_example: {of: fig05, formula: equation_28, set: &no_moves {gamma_f: 0, gammabar_f: 0}, like: "0.00"}
  radius_example: {of: fig05, formula: R0, set: *no_moves, like: "0.00"}
  eq28_against:
    of: fig05
    formula: equation_28
    set: &against_lemma_3 {gamma_f: 0, gammabar_f: 0, beta_m12: 0.02, beta_m21: 0.02, beta_f12: 0.006, beta_f21: 0.006}
    like: "0.00"
  radius_against: {of: fig05, formula: R0, set: *against_lemma_3, like: "0.00"}
  rule_in_wedge:
    of: fig10
    formula: R4
    set: &in_wedge {phi: 0.9, theta: 0.95, beta_f11: 0.0125, beta_m11: 0.02, beta_f22: 0.00125, beta_m22: 0.0025}
    like: "0.00"
  radius_in_wedge: {of: fig10, formula: R0, set: *in_wedge, like: "0.00"}
  persisting_r0:
    of: fig10
    formula: R0
    set: &persisting
      {phi: 0.5, gamma_m: 1, gammabar_m: 1, beta_f11: 0.045, beta_m11: 0.045, beta_f22: 0.0008, beta_m22: 0.0008}
  persisting_infected: {of: fig10, formula: endemic(infected), without: [f2, m2], set: *persisting, like: "1"}
  mean_time: {of: fig05, formula: 1 / mu_f, like: "0.00"}
  median_time: {of: fig05, formula: log(2) / mu_f, like: "0.0"}
  mean_time_infected: {of: fig05, formula: 1 / mubar_f, like: "0.0"}
  boundary_at_800: {of: fig10, formula: theta_bar, set: {cbar_f2: 800}, like: "0.00000"}

findings:
  fig11_persists:
    title: The intervention of Fig 11 shrinks the epidemic but does not end it
    consequence: reverses
    headline: >-
      The intervention of Fig 11 leaves R0 at {fig11_R0.ours} and not {fig11_R0.printed}, so HIV stays.
    text: >-
      The paper lowers transmission between the two high-activity groups at year 10, prints R0 = {fig11_R0.printed}, and
      reports that HIV dies out. We get {fig11_R0.ours}, and HIV stays. The stated change divides the high-activity cycle
      of infection by exactly {divisor.ours}, so even the paper's own {fig10_R0.printed} would fall only to
      {printed_divided.ours}; ours falls to {high_cycle.ours}. It does not touch the low-activity cycle, which is then R0.
      The intervention does help: at equilibrium the infected fall from {infected_without.ours} to {infected_with.ours},
      and none is left in the high-activity groups. But infected indirect sex workers rise, from {indirect_without.ours}
      to {indirect_with.ours}. To end the epidemic both cycles must be cut: the high-activity β's by more than
      {cut_high.ours}, where the paper has {cut_stated.ours}, and the low-activity ones by more than {cut_low.ours}. With
      a sixth of the first and two fifths of the second, R0 is {both_cut.ours} and HIV dies out. So remark 6 holds if it
      means fewer infections, and fails if it means an R0 below 1, as its context suggests. We do not know where the
      printed values come from.
  lemma_3:
    title: Eq (28) is not R0, and Lemma 3 needs a second condition
    consequence: corrects
    text: >-
      The abstract and remark 1 give eq (28), a sum over cycles of infection, as the basic reproduction number. With the
      paper's own values and no behaviour change it gives {eq28_example.ours}, where the spectral radius is
      {radius_example.ours}. So at best it tells the side of the threshold, and it can fail at that too: we find
      parameters for which it gives {eq28_against.ours} while the spectral radius is {radius_against.ours} and HIV spreads,
      against Lemma 3. The proof takes a square root without regard to its sign. None of the paper's examples uses the
      lemma, and the 2006 paper supplies the correction: its eq (9) is the spectral radius, and its Corollary 3.2 adds
      the missing condition.
  regions:
    title: The rule of Fig 9 can pick the smaller of the two cycles
    consequence: corrects
    text: >-
      Fig 9 and remark 2 say which of four numbers is R0, by where φ and θ lie. In two thin wedges of that square the rule
      names the smaller cycle of infection, and so can promise an end to an epidemic that goes on. In our example it
      gives {rule_in_wedge.ours} where the spectral radius is {radius_in_wedge.ours}. The boundary φ̄ is derived on the line
      θ = f(φ), and then used for every θ. The correction is to test both cycles, as the paper's own Lemma 4 does. Both of
      the paper's examples lie outside the wedges.
  backward:
    title: HIV can persist with R0 below 1
    consequence: answers
    text: >-
      Remark 4 suggests from simulations, and claims no proof, that HIV always dies out when R0 is below 1. The model has
      a backward bifurcation. For parameters within the paper's assumptions we get R0 = {persisting_r0.ours}: a small
      epidemic dies out, and a large one settles with {persisting_infected.ours} infected. In this example clients move
      ten times as fast as in the paper's to the low-activity group, which transmits more per contact.
  continuity:
    title: A step in the proof of Theorem 2 does not follow
    consequence: as_stated
    text: >-
      The proof shows that the system is competitive at γ_f = 0, and extends global stability to a small γ_f by
      continuity. We find that it is not competitive once γ_f is above 0, and continuity alone carries over only local
      stability. The theorem itself holds in all our samples. Another route is open, since the clients' equations are
      linear, and those of the sex workers are too once the clients have settled.
  working_time:
    title: The mean working time is longer than the text says
    consequence: quibble
    text: >-
      The paper says that its removal rate gives sex workers a mean working time of about four years. The mean is
      {mean_time.ours} years; the median is {median_time.ours}, and the mean for infected sex workers
      {mean_time_infected.ours}. The sentence only motivates the value, and no result uses it.
  fig10_R0:
    title: R0 of Fig 10 is a little lower than printed, for no reason that we found
    consequence: none
    headline: R0 of Fig 10 is printed as {fig10_R0.printed}, and we get {fig10_R0.ours}. HIV is endemic either way.
    text: >-
      The paper prints R0 = {fig10_R0.printed}. Its own formula and the next-generation matrix both give {fig10_R0.ours}.
      R0 is far above 1 with either value, and HIV stays, as the paper says. We found no reason for the gap. Rounded
      parameters are an unlikely one, since these are inputs that the authors chose, and the first ρ of the 2006 paper
      comes out from the same set.
  first_boundary:
    title: θ̄ and φ̄ of Fig 10
    consequence: none
    text: >-
      The paper puts the boundary between its regions at θ̄ = {fig10_theta_bar.printed}, from which φ̄ follows. We get
      {fig10_theta_bar.ours}. The example lies in Region IV either way. We know of no reason: c̄_f2 = 800 in place of 850
      comes close with {boundary_at_800.ours}, but that has the printed digits only if it is cut off rather than rounded.
  misprint:
    title: G1 in eqs (5) and (6)
    consequence: none
    text: >-
      Eqs (5) and (6) move infected sex workers by G1, which counts the susceptible ones. With that, a population without
      HIV would not stay without it. No result is touched, since the text, the appendix and the 2006 paper all use G2,
      as we do. This is consistent with a misprint of one symbol.
  prevalence:
    title: Which sex workers have the higher prevalence?
    consequence: none
    text: >-
      The abstract gives indirect sex workers the higher prevalence of HIV. The introduction gives direct sex workers
      three to four times as much, and cites Fig 3. We have none of that figure's points for indirect work, so we cannot
      tell from data. No calculation uses either sentence.
  condoms:
    title: Condoms, or fewer contacts?
    consequence: none
    text: >-
      Remark 8 says that lower transmission per contact matters more than fewer contacts in direct sex work, but not how
      the two are to be compared. In the paper's example, which does more depends on the size of the cut.
  series:
    title: The series of Figs 1 to 3
    consequence: none
    text: >-
      The paper plots these government series without tabulating them, and we have not seen its figures. In other
      sources we found a few points for Figs 1 and 3, and none for Fig 2.
