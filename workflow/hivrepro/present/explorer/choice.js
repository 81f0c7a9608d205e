// What the reader has chosen: as a scenario to solve, as the page's address, and as a scenario file.

const SYSTEMS = DATA.models.map((model, i) => new System(model, FUNCTIONS[i]));
const SCENARIOS = new Map(Object.entries(DATA.scenarios));

/** A number as people type it: 0.25, 1e-5, 1/6, 25%, 0,5 or 4,000,000. NaN for anything else, and for 1,000. */
function toNumber(typed) {
  const text = typed.trim().replace("−", "-").replace(/[\s_]/g, ""), [top, bottom, more] = text.split("/");
  if (bottom !== undefined) return more === undefined ? toNumber(top) / toNumber(bottom) : NaN;
  if (text.endsWith("%")) return toNumber(text.slice(0, -1)) / 100;
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) return NaN;
  const plain = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(text) ? text.replaceAll(",", "") : text.replace(",", ".");
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

class Choice {
  constructor(name) {
    this.name = name;
    this.scenario = SCENARIOS.get(name);
    this.system = SYSTEMS[this.scenario.model];
    this.years = this.scenario.years;
    this.values = new Map();
    this.changes = [];
  }

  /** `lost` lists what the address names and this build does not have. */
  static fromAddress(hash) {
    const query = new URLSearchParams(hash.slice(1)), name = query.get("scenario"), known = DATA.listed.includes(name);
    const opening = DATA.listed.find((own) => SYSTEMS[SCENARIOS.get(own).model].infected.some((row) => SCENARIOS.get(own).initial[row]));
    const choice = new Choice(known ? name : opening ?? DATA.listed[0]), lost = (choice.lost = known || name === null ? [] : [name]);
    const isKnown = (own, key) => choice.system.parameters.some((p) => p.name === own && (key === "set" ? !p.fixed : p.changes));
    for (const [key, text] of known ? query : []) {
      const [own, value, at] = text.split(":");
      if (key === "years") choice.years = toNumber(text);
      else if (key === "set" && isKnown(own, key)) choice.values.set(own, toNumber(value ?? ""));
      else if (key === "change" && isKnown(own, key)) choice.changes.push({ name: own, value: toNumber(value ?? ""), at: toNumber(at ?? "") });
      else if (key !== "scenario") lost.push(text);
    }
    choice.changes.length = Math.min(choice.changes.length, DATA.limits.changes + 1);
    return choice;
  }

  get address() {
    const query = new URLSearchParams({ scenario: this.name });
    if (this.years !== this.scenario.years) query.append("years", this.years);
    for (const [name, value] of this.values) query.append("set", `${name}:${value}`);
    for (const { name, value, at } of this.changes) query.append("change", `${name}:${value}:${at}`);
    return `#${query}`;
  }

  /** Values by name at the start. Those that the model derives follow the sliders. */
  get start() {
    const { scenario, system } = this;
    const values = new Map([
      ...system.parameters.map(({ name }, i) => [name, this.values.get(name) ?? scenario.parameters[i]]),
      ...system.states.map(({ name }, i) => [name, scenario.initial[i]]),
    ]);
    for (const [name, formula] of system.defaults) {
      if (!values.has(name) || (scenario.derived.includes(name) && !this.values.has(name))) values.set(name, evaluate(formula, values));
    }
    return values;
  }

  get added() {
    return this.changes.map(({ at, name, value }) => ({ at, set: [[name, value]], scale: [] }));
  }

  /** The scenario to solve. It is refused for the same reasons as by `hivrepro solve`. */
  checked() {
    const { system, years } = this, start = this.start, [shortest, longest] = DATA.limits.years;
    const changes = [...this.scenario.changes, ...this.added].sort((a, b) => a.at - b.at);
    if (!(years >= shortest && years <= longest)) throw new Refusal(`The length of the run must be a number from ${shortest} to ${longest}.`);
    if (this.scenario.file.changes.length + this.changes.length > DATA.limits.changes) throw new Refusal("There are too many changes.");
    if (!changes.every(({ at }) => at >= 0 && at <= years)) throw new Refusal("A change lies outside the run.");
    const require = (constraints) => constraints.forEach(([holds, keys, cause]) => {
      if (!evaluate(holds, values)) throw new Refusal(`${keys.join(", ")}: ${cause}.`);
    });
    const values = new Map(start);
    for (const { set, scale } of [{ set: [], scale: [] }, ...changes]) {
      for (const [name, value] of set) values.set(name, value);
      for (const [name, factor] of scale) values.set(name, values.get(name) * factor);
      for (const { name, low, high } of system.parameters) {
        const value = values.get(name);
        if (!Number.isFinite(value)) throw new Refusal(`${name} must be a number, such as 0.25, 1e-5 or 1/6.`);
        if (value < Number(low) || value > Number(high)) throw new Refusal(`${name} must be from ${low} to ${high}, not ${value}.`);
      }
      require(system.constraints);
      if (!set.length && !scale.length) require(system.initialConstraints);
    }
    const negative = system.states.find(({ name, signed }) => !(start.get(name) >= 0 || signed));
    if (negative) throw new Refusal(`${negative.name} would start below zero.`);
    const listed = (parts) => parts.map(({ name }) => start.get(name));
    return { ...this.scenario, years, changes, parameters: listed(system.parameters), initial: listed(system.states) };
  }

  /** The name of the run to compare with: the base that the file names, or else the scenario as it was built. */
  get baseline() {
    return this.scenario.file.base ?? this.name;
  }

  get file() {
    const { model, base, set, initial, changes } = this.scenario.file, quoted = JSON.stringify;
    const pairs = (entries) => `{${[...entries].map(([name, value]) => `${quoted(name)}: ${value}`).join(", ")}}`;
    const part = (key, entries) => (entries.length ? [`${key}: ${pairs(entries)}`] : []);
    const steps = [...changes, ...this.added].map((c) => `  - {${[`at: ${c.at}`, ...part("set", c.set), ...part("scale", c.scale)].join(", ")}}`);
    return [
      "# From the hivrepro explorer. Put it in config/scenarios/, or run `hivrepro solve` on it in the project's folder.",
      ...(model ? [`model: ${quoted(model)}`] : []),
      ...(base ? [`base: ${quoted(base)}`] : []),
      ...part("set", [...new Map([...set, ...this.values])]),
      ...part("initial", initial),
      `years: ${this.years}`,
      ...(steps.length ? ["changes:", ...steps] : []),
      "",
    ].join("\n");
  }
}
