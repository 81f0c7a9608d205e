#import "layout.typ": *
#import "values.typ": *

#let chen = of-paper("hsieh2004")
#let wang = of-paper("hsieh2006")
#let kaur = of-paper("kaur2014")
#let exchanged = (wang.behind)("exchanged_betas").len()
#let of-fig-5 = (wang.behind)("case_three").len()

#show: layout.with(
  [A replication of three models of HIV transmission in commercial sex],
  "The hivrepro developers",
)

#text(size: 9pt, style: "italic")[
  Built by hivrepro #data.version. This article has not been peer reviewed, and the authors of the three papers have not
  been contacted. We have seen the text of the papers and the captions of their figures, but not the figures.
]

#block(inset: (x: 1.2em, y: 0.4em))[
  *Abstract.* We rebuilt three compartmental models of HIV and commercial sex from their printed equations and parameters.
  Of the #count("numbers") numbers that the papers print, #count("digits") come out to every digit and
  #count("one_percent") within 1%; #count("beyond") are off by more than 10%.
  In Hsieh and Chen (2004) the main example is endemic as stated, with a basic reproduction number $R_0$ of
  #(chen.ours)("fig10_R0") where #(chen.printed)("fig10_R0") is printed. But the intervention that is reported to end the
  epidemic leaves $R_0$ at #(chen.ours)("fig11_R0"), and two of the paper's expressions for $R_0$ need a correction.
  In Hsieh and Wang (2006) the threshold theorem and the ranking of target groups hold, and so, narrowly, does the
  conclusion that no single group suffices; #in-words(exchanged + of-fig-5) tabulated thresholds are consistent with two
  transmission probabilities exchanged.
  In Kaur, Ghosh and Bhatia (2014) the theorems hold, and so do all printed numbers but one value of $R_0$.
  We also answer two conjectures on the first model: HIV can persist with $R_0 < 1$, and for $R_0 > 1$ there can be two
  stable endemic states.
]

= Introduction

In several Asian countries the early spread of HIV was closely tied to commercial sex, with clients as a bridge to the wider
population @morris1996. Compartmental models of such epidemics @busenberg1995 are used to ask where prevention does most
good, and their answers pass into later work as formulas, parameter sets and rankings. Anyone who builds on them needs to
know which of those can be relied on.

We replicate three such papers. Hsieh and Chen @hsieh2004 model Thailand's shift from direct sex work, in brothels, to
indirect sex work, in bars and similar venues, and derive the epidemic threshold in two special cases. Hsieh and Wang
@hsieh2006 derive it for the full model, and compare interventions aimed at one route of transmission or at one group. Kaur,
Ghosh and Bhatia @kaur2014 study a simpler model, for which they prove that the threshold decides the outcome from any start.
We used no code of the authors: everything here was written anew from the published text, so this is a replication and not
a rerun. Below, "Fig" and "Eq" refer to the papers, and "Figure" to this article.

= The models

== Direct and indirect sex work

The two Hsieh papers share one model. It has susceptible and infected sex workers, $F_l$ and $f_l$, and clients, $M_k$ and
$m_k$. Index 1 is the less active group (indirect sex workers, occasional clients), index 2 the more active one, and a bar
marks a rate of the infected. With the upper signs for group 1 and the lower signs for group 2,

$
  F'_l & = theta_l alpha N_m - (mu_f + lambda_(f l)) F_l plus.minus gamma_f G_1 (q - theta)^2, quad
  & f'_l & = lambda_(f l) F_l - macron(mu)_f f_l plus.minus macron(gamma)_f G_2 (q - theta)^2, \
  M'_k & = phi.alt_k delta - (mu_m + lambda_(m k)) M_k plus.minus gamma_m M_2 P, quad
  & m'_k & = lambda_(m k) M_k - macron(mu)_m m_k plus.minus macron(gamma)_m m_2 P.
$

Clients enter at the rate $delta$, a share $phi.alt_1 = phi.alt$ of them into group 1. Sex workers enter in proportion to
the contacts that clients seek, a share $theta_1 = theta$ of them into group 1. The removal rates $mu$ include retirement and
marriage. With contact rates $c$, the contacts of each side are $N_m = sum_k (c_(m k) M_k + macron(c)_(m k) m_k)$ and
likewise $N_f$, and the forces of infection are

$
  lambda_(f l) = c_(f l) / N_m sum_k p_(k l) macron(c)_(m k) beta_(m k l) m_k, quad quad
  lambda_(m k) = c_(m k) / N_f sum_l p_(k l) macron(c)_(f l) beta_(f l k) f_l,
$

where $p_(k l)$ is the preference of clients $k$ for sex workers $l$, and each $beta$ is a probability of transmission per
contact. Mixing is called _restricted_ if each group of clients meets only the sex workers of its own index. Both sides
change their behaviour. Clients move to group 1 in proportion to the prevalence $P$ among sex workers. Sex workers follow
demand: if the share $q$ of contacts sought by group 1 is at least $theta$, then $(G_1, G_2) = (F_2, f_2)$, and otherwise
$(G_1, G_2) = -(F_1, f_1)$.

== Men, sex workers and other women

Kaur et al. follow men ($m$), female sex workers ($f s$) and other women ($f$), each of whom is susceptible ($S$), infected
($I$) or living with AIDS ($A$). Transmission is by mass action, and people with AIDS do not transmit:

$
  S'_j = Lambda_j - (lambda_j + mu) S_j, quad I'_j = lambda_j S_j - (b_j + mu) I_j, quad A'_j = b_j I_j - (mu + d) A_j,
  \ lambda_m = beta_1 I_f + beta_2 I_(f s), quad lambda_f = beta_3 I_m, quad lambda_(f s) = beta_4 I_m.
$

Here $Lambda_j$ is recruitment, $b_j$ progression to AIDS, $mu$ the natural death rate and $d$ the added one with AIDS.

= Method

*Numbers.* We listed every result that the papers print as a number in their text, captions and tables; one that is printed
twice counts twice. Each is computed from the printed parameters, with nothing fitted. It _reproduces_ if our value rounds to
the printed one. Otherwise we report the gap: our value less the printed one, as a share of the printed one. The appendix has
them all.

*Independent computations.* The main results are computed in three ways. First, a general solver reads each model as a list
of flows. It integrates the equations with LSODA, solves for the equilibria, and takes $R_0$ as the spectral radius of the
next-generation matrix @diekmann1990 @driessche2002. Second, a notebook for each paper types the equations again as plain
Python, and must agree with the solver. Third, the papers' own closed formulas are evaluated as printed. Every run is also
exported to SBML and to XPPAUT, and an optional step repeats it in two outside simulators.

*Statements.* We also tested #count("outcomes") outcomes that the papers state for their runs, such as that HIV dies out, and
#count("statements") lemmas, theorems, steps of proofs and conclusions. Identities are proved by computer algebra. Other
statements are tried on seeded random parameters that meet the paper's own assumptions, which can refute a statement but not
prove it. Where we say that a theorem holds, we mean that it passed these tests. Of the outcomes,
#count("outcomes.reproduced") hold and #count("outcomes.no_data") cannot be judged for want of data. Of the statements,
#count("statements.reproduced") hold as printed and #count("statements.explained") once a misprinted symbol is corrected.

*Sources of a gap.* Where a number differs, we searched small departures from the printed calculation, such as two indices
exchanged or a run read before it has settled. Enough attempts will match any number, so we name a source only if a match as
good would be unlikely by chance. Even then the printed value is only _consistent with_ it: we do not know what the authors
did.

*Ambiguities.* Eqs (5) and (6) of 2004 move infected sex workers by $G_1$. We use $G_2$, as the 2006 paper does, since a
population without HIV would otherwise not stay without it. Section 3.2 of 2006 sets $G_2 = -f_2$, and we use $-f_1$, from
which its own formulas follow. A rate "lowered by 1/5" is multiplied by 1/5, which the tables bear out. Kaur et al. name no
unit of time, and we read years. Where a paper gives no initial state or length of a run, we chose one; no printed number
depends on those choices.

= Results

Most gaps are small, and only one changes what a paper concludes. In this count of the printed numbers, each bound includes
the numbers within the one before.

#align(center, text(size: 9.5pt, table(
  columns: 6,
  align: (x, y) => if x == 0 { left } else { right },
  rule,
  table.header[Paper][Printed numbers][To every digit][Within 1%][Within 10%][Beyond 10%],
  thin-rule(),
  ..(..data.papers.values(), (label: "All", counts: data.counts))
    .map(paper => (
      paper.label,
      ..("numbers", "digits", "one_percent", "ten_percent", "beyond").map(key => str(paper.counts.at(key))),
    ))
    .flatten(),
  rule,
)))

== Hsieh and Chen 2004

The analysis without HIV holds: the equilibrium is as printed and locally stable, and every sampled run reached it. The proof
of its global stability has a gap, since the system is no longer competitive once sex workers move, however slowly. The first
example (@no-hiv) ends in 1990 with #(chen.value)("workers_in_1990") sex workers, against #(chen.value)("census_of_1990") in
the census from which the next example starts. The authors call their examples illustrations, and they should be read so.

#figure(
  placement: auto,
  drawn("hsieh2004_fig05", "Both groups of sex workers grow far beyond the census of 1990."),
  caption: [
    Fig 5 of 2004: sex workers in a population without HIV, with the two censuses that the paper quotes. #made-by("hsieh2004")
  ],
) <no-hiv>

The second example introduces HIV under restricted mixing (@endemic). Infection then circulates in two separate cycles, one
among the more active groups and one among the less active, and $R_0$ belongs to the larger. The paper prints
$R_0 = #(chen.printed)("fig10_R0")$. Its own formula and the next-generation matrix both give #(chen.ours)("fig10_R0"), which
is #(chen.gap)("fig10_R0") lower, and we found no source for the difference. HIV is endemic with either value.

#figure(
  placement: auto,
  drawn("hsieh2004_fig10", "Infection rises quickly in all four groups, and stays."),
  caption: [
    Fig 10 of 2004: the epidemic under restricted mixing, from ten infected persons in each group. $R_0$ is
    #(chen.ours)("fig10_R0")\; the paper prints #(chen.printed)("fig10_R0"). #made-by("hsieh2004")
  ],
) <endemic>

The third example does not reproduce. At year 10 it lowers $beta_(m 22)$ and $beta_(f 22)$, the two probabilities of the more
active cycle, by #(chen.value)("cut_stated"). The paper prints $R_0 = #(chen.printed)("fig11_R0")$ and reports that HIV dies
out. That this cannot follow needs no simulation. The cycle's number is proportional to $sqrt(beta_(m 22) beta_(f 22))$, so
it falls by a factor of exactly #(chen.value)("divisor"): from the printed #(chen.printed)("fig10_R0") to
#(chen.value)("printed_divided"), or from our value to #(chen.value)("high_cycle"). Moreover the less active cycle is not
touched. It stays at #(chen.ours)("fig11_R0"), which is now $R_0$.

The intervention still helps (@intervention). At equilibrium the number infected falls from #(chen.value)("infected_without")
to #(chen.value)("infected_with"), and the more active groups lose the infection altogether, because their clients keep
leaving for the less active group while HIV persists there. But the number of infected indirect sex workers rises, from
#(chen.value)("indirect_without") to #(chen.value)("indirect_with"). To end the epidemic, transmission must fall by more than
#(chen.value)("cut_high") in the more active cycle and by more than #(chen.value)("cut_low") in the other. With a sixth and
two fifths of the original probabilities, $R_0$ is #(chen.value)("both_cut") and HIV dies out, over centuries (@ending).
The corrected example thus strengthens the paper's own concern with indirect sex work.

#figure(
  placement: auto,
  drawn("hsieh2004_fig11", "Infection fades in the more active groups, and stays in the less active ones."),
  caption: [
    Fig 11 of 2004: the printed intervention at year 10 (solid), against no intervention (dashed). Afterwards $R_0$ is
    #(chen.ours)("fig11_R0")\; the paper prints #(chen.printed)("fig11_R0"). #made-by("hsieh2004")
  ],
) <intervention>

#figure(
  placement: auto,
  drawn("hsieh2004_ending", "Only with both cycles cut does the number infected keep falling."),
  caption: [
    Not in the paper: the number infected without an intervention, with the paper's, and with transmission cut in both cycles,
    each from year 10. #made-by("hsieh2004")
  ],
) <ending>

== Hsieh and Wang 2006

The paper's formula for the spectral radius $rho$, which is $R_0$, is exact. Its Theorem 3.1 restates the threshold as two
conditions, $R_1 < 1$ and $R_2 < 1$, and agreed with the eigenvalues of the Jacobian in every sample. The disease-free state
is stable or unstable as stated in every row of the three tables (Tables 1 to 3, numbered as in the paper).

#figure(
  compared((wang.table)("table1"), ("ρ", "R1", "R2")),
  caption: [
    The thresholds of the examples of 2006. Here and below, ours is bold where it differs, and a dash is a cell that
    the paper leaves empty. #made-by("hsieh2006")
  ],
)

The larger gaps in the thresholds have a pattern. They lie in just those rows in which only one of $beta_(f 12)$ and $beta_(f 21)$ is lowered;
elsewhere the two are equal. With the two exchanged, the #in-words(exchanged + 1) values of $rho$ that differ all come out to
within a unit of their last digit. The exchange matters in two places. Targeting the more active clients leaves
$rho = #(wang.ours)("table3_m2_rho")$ and not #(wang.printed)("table3_m2_rho"), so it is clearly worse than targeting direct
sex workers, with #(wang.ours)("table3_f2_rho"), where the printed values have them level. And Fig 5 is meant to show that HIV
can spread although $R_1 < 1$, but from its printed parameters $R_1$ is #(wang.ours)("table1_fig05_R1"). The exchanged
parameters do show that case, with $R_1 = #(wang.value)("exchanged_R1")$; the printed #(wang.printed)("table1_fig05_R1")
follows if intermediate factors are also rounded to four decimals. Such rounding likewise accounts for
#in-words((wang.behind)("rounded_sizes").len()) numbers that differ only in their last digits.

#figure(
  compared((wang.table)("table2"), ("ρ", "N∞", "Falls most", "Change (%)")),
  caption: [
    Transmission lowered on one route. $N_oo$ is the number infected at equilibrium. The change is that of
    the group which the paper names as falling most. #made-by("hsieh2006")
  ],
)

#figure(
  compared((wang.table)("table3"), ("ρ", "N∞")),
  caption: [Transmission lowered on both routes of one group. #made-by("hsieh2006")],
)

The paper calls its numbers infected approximate, and reads them from simulations, whereas we solve for the equilibrium. Most
come out exactly from runs that start as in the 2004 paper, keep sex workers moving in one direction, and are read before they
have quite settled. We cannot account for the run without an intervention, which differs by #(wang.gap)("table2_fig02_N"), or
for that of Fig 10, which differs by #(wang.gap)("table2_fig10_N").

None of this changes the conclusions. By infections prevented, routes and groups rank as printed, with direct sex workers as
the best target, and targeting any group lowers the incidence in that group. No single group suffices to end the epidemic,
though the margin is thin: with all transmission to and from direct sex workers stopped, $rho$ is
#(wang.value)("best_single_group"). The closing sentence, that every route must be cut, goes a step too far: with all but the
weakest of the four at a sixth, $rho$ is #(wang.value)("three_routes"). Here too the example is an illustration. It settles at
a prevalence of #(wang.value)("prevalence_indirect") and #(wang.value)("prevalence_direct") in the two groups of sex workers,
and of #(wang.value)("prevalence_clients") among clients.

== Kaur, Ghosh and Bhatia 2014

Of this paper's #(kaur.count)("numbers") printed numbers, #(kaur.count)("digits") reproduce: $R_0 = #(kaur.ours)("fig02_R0")$
for the first example, and every entry of both equilibria (@two-examples). For the second example it prints
$R_0 = #(kaur.printed)("fig03_R0")$, where its own formula gives #(kaur.ours)("fig03_R0"). The printed value is consistent with
lower rates of recruitment for men and for other women, although one number cannot single out its source. The printed
equilibrium belongs to the printed parameters, and both values are above 1, so nothing else is affected.

#figure(
  placement: auto,
  stack(
    drawn("kaur2014_fig02", "Infection dies out."),
    drawn("kaur2014_fig03", "All nine states settle at positive levels."),
  ),
  caption: [
    Figs 2 (above) and 3 (below) of Kaur et al., from a start of our choosing. $R_0$ is #(kaur.ours)("fig02_R0") and
    #(kaur.ours)("fig03_R0"). #made-by("kaur2014")
  ],
) <two-examples>

The formula for $R_0$ and the theorems on local and global stability hold. Runs from different starts meet in one endemic
equilibrium (@portraits), and infections rise with $beta_2$, the transmission from sex workers to men (@beta-2). Two proofs
each have a step to repair. That for the disease-free state bounds each susceptible group by its disease-free size, which is
not so throughout the stated region, but is in a smaller one that every run approaches. That for the endemic state takes the
derivative of its Lyapunov function to vanish at the equilibrium alone. It vanishes on a larger set, in which no other
solution stays, so the invariance principle @lasalle1976 still gives the result. One coefficient is printed in two forms,
which agree only with $beta_3$ for $beta_4$ in one product.

#figure(
  placement: auto,
  grid(
    columns: 2,
    gutter: 0.6em,
    drawn("kaur2014_fig04", "Four paths of men curl into one point."),
    drawn("kaur2014_fig05", "Four paths of other women curl into one point."),
    grid.cell(colspan: 2, drawn("kaur2014_fig06", "Four paths of sex workers curl into one point.")),
  ),
  caption: [
    Figs 4 to 6 of Kaur et al.: the second example from four starts of our choosing, for men, other women and sex workers.
    #made-by("kaur2014")
  ],
) <portraits>

#figure(
  placement: auto,
  drawn("kaur2014_fig07", "A larger β2 leaves fewer men susceptible, and more people with HIV or AIDS."),
  caption: [
    Fig 7 of Kaur et al. The text does not give its values of $beta_2$, so we vary that of the second example.
    #made-by("kaur2014")
  ],
) <beta-2>

= Beyond the papers

== Two corrections to the threshold of 2004

Without behaviour change, Eq (28) of 2004 gives $R_0^2$ as a sum over cycles of infection. That sum equals
#box[$1 - (1 - x_1)(1 - x_2)$], where $x_1 >= x_2$ are the eigenvalues of the matrix for two generations of infection. The spectral
radius is $sqrt(x_1)$, so the sum does not count secondary infections. For the paper's own parameters it gives
$R_0 = #(chen.value)("eq28_example")$, where the spectral radius is #(chen.value)("radius_example"). Nor does it always tell the
side of the threshold, as Lemma 3 asserts, since it is also below 1 when both eigenvalues are above 1. We found parameters
within the paper's assumptions for which it gives #(chen.value)("eq28_against") while the spectral radius is
#(chen.value)("radius_against"). The 2006 paper supplies the correction: its second condition, $R_2 < 1$, excludes this case.

Under restricted mixing, Fig 9 of 2004 says which cycle sets $R_0$ by comparing $phi.alt$ with a fixed boundary. That boundary
is exact only where $q = theta$, so that no sex worker moves. In two thin wedges of the $(phi.alt, theta)$ square the rule picks
the smaller cycle; at one such point it gives #(chen.value)("rule_in_wedge") where $R_0$ is #(chen.value)("radius_in_wedge").
The remedy is to test both cycles, as the paper's own Lemma 4 does. Neither correction changes a number that the paper prints.

== Two conjectures

Both Hsieh papers suggest from simulations, and say that they have not proved, that the threshold decides the outcome from any
start. It does in their examples, but not in general.

First, the model has a backward bifurcation (@bifurcation). Let clients change group at the rate
$gamma_m = macron(gamma)_m = #(chen.parameter)("persistence", "gamma_m")$ in place of #(chen.parameter)("fig10", "gamma_m") a
year, and let the less active cycle be the stronger one, which the papers' assumption of a higher risk per contact allows. A
large epidemic then drives clients into the cycle that sustains it. In our example $R_0 = #(chen.value)("persisting_r0")$: a
small epidemic dies out, and a large one settles with #(chen.value)("persisting_infected") infected. In such a setting it would
not be enough to bring $R_0$ just below 1.

#figure(
  placement: auto,
  drawn("hsieh2004_persistence", "A stable endemic branch reaches back to an R0 well below 1."),
  caption: [
    Not in the papers: a backward bifurcation of the 2004 model. $R_0$ is varied by the removal rate of infected clients.
    Between the fold and $R_0 = 1$, the start decides whether HIV persists. #made-by("hsieh2004")
  ],
) <bifurcation>

Second, the endemic equilibrium need not be unique. With clients who change group as quickly, and with the preferred mixing of
2006, we found parameters with $R_0 = #(wang.value)("two_states_r0")$ and two stable endemic states, of
#(wang.value)("lower_state") and #(wang.value)("upper_state") infected. Both examples meet the papers' assumptions on the
parameters, which the papers' own examples do not quite do: there $beta_(m 22)$ exceeds $beta_(m 12)$, against the assumed
order.

== Uncertain parameters

The papers draw their conclusions from single sets of parameters. We varied #sampled("hsieh.varied") parameters of the 2006
example independently over #grouped(sampled("hsieh.sets")) sets, the rates within a factor of at most
#sampled("hsieh.widest") of their printed values. These ranges are our assumption, so the shares that follow are no
probabilities about the world. HIV is endemic in #out-of(sampled("hsieh.endemic"), sampled("hsieh.sets")) sets, and 95% have an $R_0$ between
#rounded(sampled("hsieh.low")) and #rounded(sampled("hsieh.high")). Direct sex workers are the best target in
#percent(sampled("targets.direct_best")) of the endemic sets, and the whole ranking of the four groups holds in
#percent(sampled("targets.in_order")). The conclusion that no single group suffices fails in
#percent(sampled("targets.one_suffices")): there, stopping all transmission to and from one group would bring $R_0$ below 1.
Varied likewise, the second example of Kaur et al. is endemic in
#out-of(sampled("kaur.endemic"), sampled("kaur.sets")) sets, with 95% of $R_0$ between #rounded(sampled("kaur.low")) and #rounded(sampled("kaur.high")).

= Conclusion

The equations of all three papers can be rebuilt from the text, and most of what is built on them stands. A modeller can take
the $R_0$ of 2006, its ranking of target groups, and the theorems of Kaur et al. as they are. Eq (28) of 2004 should give way
to the formula of 2006, and the third example of 2004 should not be cited as showing that an intervention in direct sex work
alone ends the epidemic. Where clients change their behaviour quickly, $R_0$ alone does not tell the outcome.

= Limits

We worked from the machine-extracted text of the papers, in which some formulas are garbled. Our figures are rebuilt from
captions and text; we could not compare them with the originals, or check any number that stands only inside one. Figs 1 to 3
of 2004 plot government series that the paper does not tabulate, and that we could not obtain. A source that we name for a gap
is an inference, and the authors may know a better one. Sampling supports a theorem only where it was drawn.

This replication asks whether the results follow from the models, not whether the models describe any epidemic. Their
parameters are not current estimates, they have no treatment, and they reduce people's lives and work to a few rates. They
illustrate mechanisms, and are no basis for decisions on health.

= How to rebuild it

In a clone of hivrepro, with Python and `make`, the command `make` runs the notebooks, holds each result to the recorded one,
and only then typesets this article. Every result in it is read from that build. `make test` has one test for each printed
number, and the notebooks show the parameters of each of our examples.

#set text(size: 9.5pt)
#bibliography("references.bib", title: "References", style: "ieee")

#pagebreak(weak: true)
#include "appendix.typ"
