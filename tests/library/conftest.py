import json

import pytest

from hivrepro.cli import main

SIR = """
time: day
states: {S: 990, I: {infected: true, initial: 10}, R: 0}
parameters: {beta: 0.5, gamma: 0.2, N: 1000}
flows:
  infection: {from: S, to: I, rate: beta * S * I / N}
  recovery: {from: I, to: R, rate: gamma * I}
"""
SEIR = """
states: {S: 900, E: {infected: true, initial: 0}, I: {infected: true, initial: 10}, R: 0}
parameters: {Lambda: 21.30, beta: 0.002170, kappa: 1.730, gamma: 0.6100, mu: 0.02130, alpha: 0.02130}
definitions: {N: S + E + I + R}
flows:
  births: {to: S, rate: Lambda}
  infection: {from: S, to: E, rate: beta * S * I}
  onset: {from: E, to: I, rate: kappa * E}
  recovery: {from: I, to: R, rate: gamma * I}
  death_S: {from: S, rate: mu * S}
  death_E: {from: E, rate: mu * E}
  death_I: {from: I, rate: (mu + alpha) * I}
  death_R: {from: R, rate: mu * R}
"""


class Papers:
    """Writes a paper in one file, and checks it as the command line does."""

    def __init__(self, folder, capsys):
        self.folder = folder
        self.capsys = capsys
        (folder / "sir.yaml").write_text(SIR)
        (folder / "seir.yaml").write_text(SEIR)

    def write(self, model="seir", **keys):
        path = self.folder / "paper.yaml"
        path.write_text(json.dumps({"model": f"{model}.yaml", "scenarios": {"base": {}}} | keys))
        return path

    def run(self, *options, **keys):
        """The exit status, the output and the errors."""
        return main(["check", str(self.write(**keys)), *options]), *self.capsys.readouterr()

    def rows(self, *options, **keys):
        status, out, err = self.run("--json", *options, **keys)
        assert status == 0, err
        return {row["id"].rpartition("/")[2]: row for row in json.loads(out)}

    def number(self, formula, printed="1", *options, **keys):
        return self.rows(*options, numbers={"x": {"of": "base", "formula": formula, "printed": printed}}, **keys)["x"]

    def statement(self, holds, given="", **keys):
        return self.rows(statements={"x": {"of": "base", "holds": holds, "given": given}}, **keys)["x"]


@pytest.fixture
def papers(tmp_path, capsys):
    return Papers(tmp_path, capsys)
