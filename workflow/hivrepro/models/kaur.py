"""System (1.1) of Kaur, Ghosh & Bhatia (2014). The paper names no unit of time; we read it as years."""

from typing import TYPE_CHECKING

from hivrepro.model.model import SUSCEPTIBLE, Flow, Group, Model, Parameter, State, Unit, some_positive

if TYPE_CHECKING:
    from hivrepro.model.symbolic import Symbols

GROUPS = {
    "m": Group("men", "people", "#0072B2"),
    "f": Group("other women", "people", "#009E73"),
    "fs": Group("sex workers", "people", "#D55E00"),
}
STAGES = {"S": SUSCEPTIBLE, "I": "{} with HIV", "A": "{} with AIDS"}
_ROUTES = (("f", "m"), ("fs", "m"), ("m", "f"), ("m", "fs"))


def flows(s: "Symbols") -> list[Flow]:
    return [
        Flow("recruitment_S_m", None, "S_m", s.Lambda1),
        Flow("recruitment_S_f", None, "S_f", s.Lambda2),
        Flow("recruitment_S_fs", None, "S_fs", s.Lambda3),
        Flow("infection_S_m", "S_m", "I_m", (s.beta1 * s.I_f + s.beta2 * s.I_fs) * s.S_m),
        Flow("infection_S_f", "S_f", "I_f", s.beta3 * s.S_f * s.I_m),
        Flow("infection_S_fs", "S_fs", "I_fs", s.beta4 * s.S_fs * s.I_m),
        Flow("progression_I_m", "I_m", "A_m", s.b1 * s.I_m),
        Flow("progression_I_f", "I_f", "A_f", s.b2 * s.I_f),
        Flow("progression_I_fs", "I_fs", "A_fs", s.b3 * s.I_fs),
        *(Flow(f"death_S_{g}", f"S_{g}", None, s.mu * s[f"S_{g}"]) for g in GROUPS),
        *(Flow(f"death_I_{g}", f"I_{g}", None, s.mu * s[f"I_{g}"]) for g in GROUPS),
        *(Flow(f"death_A_{g}", f"A_{g}", None, (s.mu + s.d) * s[f"A_{g}"]) for g in GROUPS),
    ]


KAUR = Model(
    name="kaur",
    title="Kaur model of men, women and female sex workers",
    states=tuple(
        State(f"{letter}_{key}", f"{letter}_{{{key}}}", group, stage)
        for letter, stage in STAGES.items()
        for key, group in GROUPS.items()
    ),
    parameters=(
        *(
            Parameter(f"Lambda{i}", rf"\Lambda_{i}", f"Recruitment of {group.label}", Unit.PERSONS_PER_YEAR)
            for i, group in enumerate(GROUPS.values(), 1)
        ),
        *(
            Parameter(
                f"beta{i}",
                rf"\beta_{i}",
                f"Transmission from {GROUPS[source].label} to {GROUPS[target].label}",
                Unit.PER_PERSON_YEAR,
                transmission=True,
            )
            for i, (source, target) in enumerate(_ROUTES, 1)
        ),
        *(
            Parameter(f"b{i}", f"b_{i}", f"Progression to AIDS in {group.label}", Unit.PER_YEAR)
            for i, group in enumerate(GROUPS.values(), 1)
        ),
        Parameter("mu", r"\mu", "Natural death rate", Unit.PER_YEAR),
        Parameter("d", "d", "Added death rate with AIDS", Unit.PER_YEAR),
    ),
    flows=flows,
    constraints=(
        some_positive(("mu",), "no removal: at 0 the population grows without an equilibrium"),
        some_positive(("Lambda1", "Lambda2", "Lambda3"), "no recruitment: the population would die out"),
    ),
)
