// What the reader has chosen: as a scenario to solve, and as the page's address.

const SYSTEMS = DATA.models.map((model, i) => new System(model, FUNCTIONS[i]));
const SCENARIOS = new Map(Object.entries(DATA.scenarios));

/**
 * A scenario of the build with the reader's edits.
 * A change is { at, name, kind, value }, where `kind` is set, scale or add. One that adds a formula has `assignments`.
 */
class Choice {
  constructor(name) {
    this.name = name;
    this.scenario = SCENARIOS.get(name);
    this.system = SYSTEMS[this.scenario.model];
    this.years = this.scenario.years;
    this.values = new Map(); // Parameters and initial states.
    this.factors = new Map();
    this.builtIn = this.scenario.changes.map((change) => ({ ...change, removed: false }));
    this.added = [];
    this.pinned = null; // The address of a baseline that the reader has pinned.
    this.lost = []; // What the address names and this build does not have.
  }

  static opening() {
    const hasInfection = ({ model, initial }) => SYSTEMS[model].infected.some((row) => initial[row] > 0);
    const isIntervention = (scenario) => hasInfection(scenario) && scenario.base && scenario.changes.length > 0;
    const firstThat = (test) => DATA.listed.find((name) => test(SCENARIOS.get(name)));
    return new Choice(firstThat(isIntervention) ?? firstThat(hasInfection) ?? DATA.listed[0]);
  }

  static fromAddress(hash) {
    const query = new URLSearchParams(hash.replace(/^#/, ""));
    const name = query.get("scenario");
    if (!DATA.listed.includes(name)) {
      const choice = Choice.opening();
      if (name !== null) choice.lost.push(name);
      return choice;
    }
    const choice = new Choice(name);
    for (const [key, text] of query) {
      if (key !== "scenario" && !choice.read(key, text)) choice.lost.push(text);
    }
    choice.added.splice(DATA.limits.changes + 1);
    return choice;
  }

  /** One entry of an address. Gives whether it could be used. */
  read(key, text) {
    const [name, first = "", second = ""] = text.split(":");
    const builtIn = this.builtIn[Number(name) - 1];
    const canBeSet = [...this.system.parameters, ...this.system.states].some((own) => own.name === name && !own.fixed);
    const kind = { change: "set", add: "add" }[key];
    if (key === "years") this.years = toNumber(text);
    else if (key === "pin") this.pinned = text;
    else if (key === "set" && canBeSet) this.values.set(name, toNumber(first));
    else if (key === "factor" && this.scenario.factors.some((own) => own.name === name)) this.factors.set(name, toNumber(first));
    else if (key === "edit" && builtIn) Object.assign(builtIn, { value: toNumber(first), at: toNumber(second) });
    else if (key === "remove" && builtIn) builtIn.removed = true;
    else if (kind && this.changeable.includes(name)) this.added.push({ name, kind, value: toNumber(first), at: toNumber(second) });
    else return false;
    return true;
  }

  get address() {
    const query = this.queryOfRun;
    if (this.pinned) query.append("pin", this.pinned);
    return `#${query}`;
  }

  get queryOfRun() {
    const query = new URLSearchParams({ scenario: this.name });
    if (this.years !== this.scenario.years) query.append("years", this.years);
    for (const [name, value] of this.values) query.append("set", `${name}:${value}`);
    for (const [name, value] of this.factors) query.append("factor", `${name}:${value}`);
    this.builtIn.forEach(({ value, at, removed }, i) => {
      const original = this.scenario.changes[i];
      if (removed) query.append("remove", i + 1);
      else if (value !== original.value || at !== original.at) query.append("edit", `${i + 1}:${value}:${at}`);
    });
    for (const { name, kind, value, at } of this.added) query.append(kind === "add" ? "add" : "change", `${name}:${value}:${at}`);
    return query;
  }

  get changeable() {
    const parameters = this.system.parameters.filter((parameter) => parameter.changes);
    return [...parameters, ...this.system.states].map(({ name }) => name);
  }

  /** The product of the factors that act on a parameter. */
  factorOn(name) {
    const acting = this.scenario.factors.filter(({ parameters }) => parameters.includes(name));
    return acting.reduce((product, factor) => product * (this.factors.get(factor.name) ?? 1), 1);
  }

  /** Values by name at the start, with or without the factors. Those that the model derives follow the sliders. */
  start(withFactors = true) {
    const { scenario, system } = this;
    const values = new Map([
      ...system.parameters.map(({ name }, i) => [name, scenario.parameters[i]]),
      ...system.states.map(({ name }, i) => [name, scenario.initial[i]]),
      ...this.values,
    ]);
    for (const [name, formula] of system.defaults) {
      if (!values.has(name) || this.follows(name)) values.set(name, evaluate(formula, values));
    }
    if (withFactors) for (const { name } of system.parameters) values.set(name, values.get(name) * this.factorOn(name));
    return values;
  }

  follows(name) {
    return this.scenario.derived.includes(name) && !this.values.has(name);
  }

  /** In order of time. A factor acts on a value that a change sets, too. */
  get changes() {
    const inForce = [...this.builtIn.filter(({ removed }) => !removed), ...this.added];
    const withFactor = (change) => ({ ...change, value: change.value * this.factorOn(change.name) });
    return inForce.map((change) => (change.kind === "set" ? withFactor(change) : change)).sort((a, b) => a.at - b.at);
  }

  /** The scenario to solve. It is refused for the same reasons as by `hivrepro solve`. */
  checked() {
    const { system, years, changes } = this;
    const [shortest, longest] = DATA.limits.years;
    if (!(years >= shortest && years <= longest)) throw new Refusal(`The length of the run must be a number from ${shortest} to ${longest}.`);
    if (this.added.length > DATA.limits.changes) throw new Refusal("There are too many changes.");
    if (!changes.every(({ at }) => at >= 0 && at <= years)) throw new Refusal("A change lies outside the run.");
    const start = this.start();
    this.checkValues(start, [...system.constraints, ...system.initialConstraints]);
    const values = new Map(start);
    changes.forEach(({ at, name, kind, value }, i) => {
      if (!Number.isFinite(value)) throw new Refusal(`The change of ${name} needs a number.`);
      const isParameter = system.parameters.some((parameter) => parameter.name === name);
      if (isParameter) values.set(name, changed(values.get(name), kind, value));
      if (changes[i + 1]?.at !== at) this.checkValues(values, system.constraints);
    });
    const listed = (parts) => parts.map(({ name }) => start.get(name));
    return { ...this.scenario, years, changes, parameters: listed(system.parameters), initial: listed(system.states) };
  }

  checkValues(values, constraints) {
    for (const { name, low, high } of [...this.system.parameters, ...this.system.states]) {
      const value = values.get(name);
      if (!Number.isFinite(value)) throw new Refusal(`${name} must be a number, such as 0.25, 1e-5 or 1/6.`);
      if (value < Number(low) || value > Number(high)) throw new Refusal(`${name} must be from ${low} to ${high}, not ${value}.`);
    }
    for (const [holds, keys, cause] of constraints) {
      if (!evaluate(holds, values)) throw new Refusal(`${keys.join(", ")}: ${cause}.`);
    }
  }

  /** What the run is compared with: a pinned run, or else its base as `hivrepro solve` has it, or itself as built. */
  get baseline() {
    const pinned = this.pinned && Choice.fromAddress(this.pinned);
    if (pinned && pinned.system.time === this.system.time && pinned.lost.length === 0) {
      return { choice: pinned, label: `the pinned run of ${pinned.name}` };
    }
    const base = this.scenario.base;
    return { choice: new Choice(base ?? this.name), label: base ?? `${this.name} as built` };
  }
}
