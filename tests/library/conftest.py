"""Two textbook models, and a way to check a small paper about either of them."""

import json
from typing import NamedTuple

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


class Printout(NamedTuple):
    """What a command left behind."""

    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys):
    """A function that runs `hivrepro` with these arguments."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return Printout(status, out, err)

    return run


class Papers:
    """Writes a paper in one file, and checks it as the command line does. `keys` are keys of the paper's file."""

    def __init__(self, folder, command):
        self.folder = folder
        self.command = command
        self.write_model("sir", SIR)
        self.write_model("seir", SEIR)

    def write_model(self, name, text):
        (self.folder / f"{name}.yaml").write_text(text)

    def model_text(self, name):
        return (self.folder / f"{name}.yaml").read_text()

    def write(self, model="seir", **keys):
        paper = {"model": f"{model}.yaml", "scenarios": {"base": {}}}
        path = self.folder / "paper.yaml"
        path.write_text(json.dumps(paper | keys))
        return path

    def run(self, *options, **keys):
        return self.command("check", self.write(**keys), *options)

    def rows(self, *options, **keys):
        """The ledger's rows, by the key of their claim."""
        check = self.run("--json", *options, **keys)
        assert check.status == 0, check.err
        rows = {}
        for row in json.loads(check.out):
            key = row["id"].split("/")[-1]
            rows[key] = row
        return rows

    def number(self, formula, printed="1", *options, **keys):
        """The row of a paper that prints this number alone."""
        claim = {"of": "base", "formula": formula, "printed": printed}
        return self.rows(*options, numbers={"x": claim}, **keys)["x"]

    def statement(self, holds, given="", **keys):
        """The row of a paper that makes this statement alone."""
        claim = {"of": "base", "holds": holds, "given": given}
        return self.rows(statements={"x": claim}, **keys)["x"]


@pytest.fixture
def papers(tmp_path, command):
    return Papers(tmp_path, command)
