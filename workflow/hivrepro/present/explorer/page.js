// The page: it holds the reader's choice, and updates the readings and charts after every move.

const MILLISECONDS_TO_SETTLE = 300; // Browsers limit how often an address may change.

function show(id, text) {
  element(id).textContent = text;
}

/** What `action` gives as { result }, or its Refusal as { reason }. */
function attempt(action) {
  try {
    return { result: action() };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { reason: error.message };
  }
}

class Page {
  constructor() {
    this.charts = [];
    this.baseline = {};
    this.listScenarios();
    this.listen();
    this.open(Choice.fromAddress(location.hash));
  }

  listScenarios() {
    const select = element("scenario");
    for (const name of DATA.listed) {
      const { heading, title } = SCENARIOS.get(name);
      if (select.lastElementChild?.label !== heading) select.append(make("optgroup", { label: heading }));
      select.lastElementChild.append(make("option", { value: name, textContent: title }));
    }
  }

  listen() {
    const on = (id, event, action) => element(id).addEventListener(event, action);
    on("scenario", "change", () => this.goTo(Object.assign(new Choice(element("scenario").value), { pinned: this.choice.pinned })));
    on("reset", "click", () => this.goTo(new Choice(this.choice.name)));
    on("logarithmic", "change", () => this.rebuild());
    on("add", "click", () => this.addChange());
    on("pin", "click", () => this.pin(String(this.choice.queryOfRun), "pin"));
    on("unpin", "click", () => this.pin(null, "pin"));
    on("download", "click", () => save("explored.yaml", "application/yaml", scenarioFile(this.choice)));
    on("csv", "click", () => save("explored.csv", "text/csv", curvesAsCsv(this.drawn)));
    // Not location.hash: keepAddress may have written over it since the address was entered.
    addEventListener("hashchange", (event) => this.open(Choice.fromAddress(new URL(event.newURL).hash)));
  }

  /** As the address has it, so that no entry is added to the history. */
  open(choice) {
    clearTimeout(this.addressTimer);
    this.choice = choice;
    this.shownAddress = choice.address;
    this.rebuild();
  }

  goTo(choice) {
    this.choice = choice;
    this.rebuild();
  }

  addChange() {
    const { choice } = this;
    choice.added.push({ ...neutralChange(choice, choice.changeable[0]), at: rounded(choice.years / 10, 2) });
    this.rebuild(`change-${choice.added.length}`);
  }

  pin(address, focus) {
    this.choice.pinned = address;
    this.rebuild(focus);
  }

  /** Lays out the controls anew, and puts the focus on the element with the id `focus`. */
  rebuild(focus) {
    this.start = this.choice.start(false);
    this.fields = layOutControls(this, this.choice);
    this.layout = null;
    this.update();
    if (focus) element(focus).focus();
  }

  objection() {
    return attempt(() => this.choice.checked()).reason ?? "";
  }

  /** `undo` takes a slider back, should its new position leave nothing to draw. */
  edited(undo = null) {
    if (!this.isWaiting) {
      requestAnimationFrame(() => this.update());
      this.undo = undo;
    }
    this.isWaiting = true;
  }

  update() {
    const { choice, undo } = this;
    this.isWaiting = false;
    this.undo = null;
    const checked = attempt(() => choice.checked());
    const solved = checked.result ? attempt(() => solve(choice.system, checked.result)) : {};
    if (solved.reason && undo && window.explorer.run) {
      undo(`The explorer cannot follow the run further this way. ${solved.reason}`);
      return this.update();
    }
    const run = solved.result ?? null;
    const baseline = this.solveBaseline(Boolean(run));
    const base = run ? baseline.result ?? null : null;
    const averted = avertedBy(run, base);
    this.start = choice.start(false);
    this.fields.forEach((field) => field.refresh());
    this.showReadings(run, base, averted, baseline.label);
    this.showNotes(run, checked.reason, solved.reason, baseline.reason);
    this.drawCharts(run, base, baseline.system, checked.result);
    element("download").disabled = !checked.result;
    element("csv").disabled = element("pin").disabled = !run;
    element("unpin").hidden = !choice.pinned;
    window.explorer = { times: run?.times ?? [0, 1], run, base, averted, update: () => this.update() };
    this.keepAddress();
  }

  /** Over the same years as the run. It is solved again only when it, or those years, change. */
  solveBaseline(isNeeded) {
    const { choice: base, label } = this.choice.baseline;
    const key = `${base.address} ${this.choice.years}`;
    if (isNeeded && this.baseline.key !== key) {
      const solved = attempt(() => solve(base.system, { ...base.checked(), years: this.choice.years }));
      this.baseline = { key, ...solved };
    }
    return { ...(isNeeded ? this.baseline : {}), label, system: base.system };
  }

  showReadings(run, base, averted, label) {
    const { system } = this.choice;
    const decimals = (r0) => r0?.value?.toFixed(4) ?? "–";
    const differs = decimals(run?.r0Start) !== decimals(run?.r0);
    show("r0-title", differs ? "R0 at the end" : "R0");
    show("r0", decimals(run?.r0));
    show("r0-start", differs ? `${decimals(run.r0Start)} at the start; ` : "");
    show("r0-base", decimals(base?.r0));
    show("infections-title", run && isInShares(system, run) ? "New infections, as a share" : "New infections");
    show("infections", readable(run?.infections));
    show("infections-base", readable(base?.infections));
    show("averted", readable(averted));
    show("averted-share", averted !== null && base.infections > 0 ? `${((100 * averted) / base.infections).toFixed(1)}% ` : "");
    show("baseline", label);
    const lastRow = ({ name, label: meaning }, i) => {
      const size = make("td", { className: "number", textContent: readable(run?.rows.at(-1)[i]) });
      return make("tr", {}, make("td", {}, make("code", { textContent: name })), make("td", { textContent: meaning }), size);
    };
    element("final").replaceChildren(...system.states.map(lastRow));
  }

  showNotes(run, badInput, unsolved, noBaseline) {
    const { system, lost } = this.choice;
    const notes = run ? [run.r0.note, troughNote(system, run)] : [];
    if (badInput) notes.push("Nothing is drawn.", this.fields.find((field) => !Number.isFinite(field.get()))?.objection, badInput);
    if (unsolved) notes.push(`The explorer cannot be accurate here, so it draws nothing. ${unsolved} Download the scenario and try hivrepro solve.`);
    if (noBaseline) notes.push(`No baseline: ${noBaseline}`);
    if (lost.length) notes.push(`This build does not have what the address names: ${lost.join(", ").slice(0, 200)}.`);
    show("notes", notes.filter(Boolean).join(" "));
    element("notes").classList.toggle("alert", !run);
  }

  drawCharts(run, base, baseSystem, scenario) {
    const { system } = this.choice;
    const runs = [
      { label: "run", system, run },
      { label: "baseline", system: baseSystem, run: base },
    ];
    this.drawn = runs.filter((each) => each.run);
    const isInfected = (each) => each.run.rows.some((row) => each.system.infected.some((i) => row[i] > 0));
    const hasInfection = run ? this.drawn.some(isInfected) : system.infected.length > 0;
    if (this.layout !== hasInfection) {
      this.layout = hasInfection;
      this.charts.forEach((chart) => chart.remove());
      this.charts = makeCharts(system, baseSystem, element("logarithmic").checked, hasInfection);
    }
    const marks = run ? timelineOf(scenario).map(({ at }) => at) : [];
    this.charts.forEach((chart) => chart.draw(run, base, marks));
  }

  /** Each state that the reader rests on is an entry in the history, so that Back returns to the one before. */
  keepAddress() {
    clearTimeout(this.addressTimer);
    this.addressTimer = setTimeout(() => {
      const { address } = this.choice;
      if (address === this.shownAddress) history.replaceState(null, "", address);
      else history.pushState(null, "", address);
      this.shownAddress = address;
    }, MILLISECONDS_TO_SETTLE);
  }
}

/** A difference within the solver's error counts as none. */
function avertedBy(run, base) {
  if (!run || !base || run.infections === null || base.infections === null) return null;
  const difference = base.infections - run.infections;
  return Math.abs(difference) < 1e-7 * base.infections ? 0 : difference;
}

new Page();
