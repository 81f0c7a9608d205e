// What the reader has chosen, and the scenario to solve that comes of it.

const SYSTEMS = DATA.models.map((model, position) => new System(model, FUNCTIONS[position]));
const SCENARIOS = new Map(Object.entries(DATA.scenarios));

/**
 * A scenario of the build with the reader's edits.
 * A change is { at, name, kind, value }, where `kind` is set, scale or add. One that adds a formula has `assignments`.
 * A new change has the value null, and does nothing. Values are kept without the factors, and shown with them.
 */
class Choice {
  constructor(name) {
    this.name = name;
    this.scenario = SCENARIOS.get(name);
    this.system = SYSTEMS[this.scenario.model];
    this.years = this.scenario.years;
    this.usualYears = this.years; // Where Reset goes back to.
    this.values = new Map(); // Parameters and initial states.
    this.factors = new Map();
    this.builtIn = this.scenario.changes.map((change) => ({ ...change, removed: false }));
    this.added = [];
    this.pinned = null; // The address of a baseline that the reader has pinned.
    this.view = new Set(); // Which of SWITCHES are on.
    this.lost = []; // What the address names and this build does not have.
  }

  /** What the page opens with: the first intervention, or else the first scenario with infection. */
  static opening() {
    const withInfection = DATA.listed.filter((name) => {
      const { model, initial } = SCENARIOS.get(name);
      return SYSTEMS[model].infected.some((row) => initial[row] > 0);
    });
    const interventions = withInfection.filter((name) => {
      const { baseline, changes } = SCENARIOS.get(name);
      return baseline && changes.length > 0;
    });
    const choice = new Choice(interventions[0] ?? withInfection[0] ?? DATA.listed[0]);

    // A long run is cut short, so that its changes do not crowd at the left edge.
    const lastChange = Math.max(0, ...choice.builtIn.map(({ at }) => at));
    if (lastChange > 0) choice.years = Math.min(choice.years, 10 * lastChange);
    choice.usualYears = choice.years;
    return choice;
  }

  /** The same scenario and view, without the reader's edits. */
  reset() {
    const { usualYears, view } = this;
    return Object.assign(new Choice(this.name), { years: usualYears, usualYears, view });
  }

  /** Whether the run is that of the build, but for its length. */
  get isAsBuilt() {
    const built = new Choice(this.name);
    const start = this.start();
    const hasItsValues = [...built.start()].every(([name, value]) => start.get(name) === value);
    return hasItsValues && withoutChanges(this.changes, built.changes)?.length === 0;
  }

  /** The parameters and then the states. */
  get entries() {
    return [...this.system.parameters, ...this.system.states];
  }

  /** The names of those that can change during the run. */
  get changeable() {
    const parameters = this.system.parameters.filter((parameter) => parameter.changes);
    return [...parameters, ...this.system.states].map(({ name }) => name);
  }

  /** The product of the factors that act on a parameter. */
  factorOn(name) {
    let product = 1;
    for (const factor of this.scenario.factors) {
      if (factor.parameters.includes(name)) product *= this.factors.get(factor.name) ?? 1;
    }
    return product;
  }

  /** The value that is shown and used. It is rounded, so that a typed value comes back as it was typed. */
  withFactors(name, value) {
    const factor = this.factorOn(name);
    return factor === 1 || value === null ? value : rounded(value * factor, 14);
  }

  /** The value to keep, for one that the reader gives. */
  withoutFactors(name, value) {
    return value === null ? null : value / this.factorOn(name);
  }

  /** Whether the model derives this value from others, and the reader has left it so. */
  follows(name) {
    return this.scenario.derived.includes(name) && !this.values.has(name);
  }

  /** The values by name at the start, as they are kept. */
  startWithoutFactors() {
    const { scenario, system } = this;
    const values = valuesByName(system, scenario.initial, scenario.parameters);
    for (const [name, value] of this.values) values.set(name, value);
    for (const [name, formula] of system.defaults) {
      if (!values.has(name) || this.follows(name)) values.set(name, evaluate(formula, values));
    }
    return values;
  }

  /** The values by name that the run starts with. */
  start() {
    const values = this.startWithoutFactors();
    for (const { name } of this.system.parameters) values.set(name, this.withFactors(name, values.get(name)));
    return values;
  }

  /** Those in force, in order of time. A factor acts on a value that a change sets, too. */
  get changes() {
    const kept = this.builtIn.filter(({ removed }) => !removed);
    const changes = [...kept, ...this.added.filter(({ value }) => value !== null)].map((change) => {
      if (change.kind !== "set") return change;
      return { ...change, value: this.withFactors(change.name, change.value) };
    });
    return changes.sort(byTime);
  }

  /** The scenario to solve. It is refused for the same reasons as by `hivrepro solve`. */
  checked() {
    const { system, years, changes } = this;
    const [shortest, longest] = DATA.limits.years;
    const hasValidLength = years >= shortest && years <= longest;
    if (!hasValidLength) throw new Refusal(`The length of the run must be a number from ${shortest} to ${longest}.`);
    if (this.added.length > DATA.limits.changes) throw new Refusal("There are too many changes.");
    if (!changes.every(({ at }) => at >= 0 && at <= years)) throw new Refusal("A change lies outside the run.");

    const start = this.start();
    this.checkValues(start, [...system.constraints, ...system.initialConstraints]);
    this.checkChanges(changes, start);
    const parameters = valuesOf(system.parameters, start);
    const initial = valuesOf(system.states, start);
    return { ...this.scenario, years, changes, parameters, initial };
  }

  /** The changes of one time act together, so the values are checked after the last of them. */
  checkChanges(changes, start) {
    const values = new Map(start);
    changes.forEach(({ at, name, kind, value }, position) => {
      if (!Number.isFinite(value)) throw new Refusal(`The change of ${name} needs a number.`);
      const isParameter = this.system.parameters.some((parameter) => parameter.name === name);
      if (isParameter) values.set(name, changed(values.get(name), kind, value));
      const isLastOfItsTime = changes[position + 1]?.at !== at;
      if (isLastOfItsTime) this.checkValues(values, this.system.constraints);
    });
  }

  checkValues(values, constraints) {
    for (const { name, low, high } of this.entries) {
      const value = values.get(name);
      if (!Number.isFinite(value)) throw new Refusal(`${name} must be a number, such as 0.25, 1e-5 or 1/6.`);
      if (value < Number(low) || value > Number(high)) {
        throw new Refusal(`${name} must be from ${low} to ${high}, not ${value}.`);
      }
    }
    for (const [holds, keys, cause] of constraints) {
      if (!evaluate(holds, values)) throw new Refusal(`${keys.join(", ")}: ${cause}.`);
    }
  }
}
