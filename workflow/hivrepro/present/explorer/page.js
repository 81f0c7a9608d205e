// The page: it holds the reader's choice, and updates the readings and charts after every move.

const MILLISECONDS_TO_SETTLE = 300; // Browsers limit how often an address may change.

class Page {
  constructor() {
    this.charts = [];
    this.solvedBaseline = {};
    this.listScenarios();
    this.listen();
    this.open(choiceOf(location.hash));
  }

  listScenarios() {
    const select = element("scenario");
    for (const name of DATA.listed) {
      const { heading, title } = SCENARIOS.get(name);
      const startsGroup = select.lastElementChild?.label !== heading;
      if (startsGroup) select.append(make("optgroup", { label: heading }));
      select.lastElementChild.append(make("option", { value: name, textContent: title }));
    }
  }

  listen() {
    const on = (id, event, action) => element(id).addEventListener(event, action);
    on("scenario", "change", () => this.switchScenario(element("scenario").value));
    on("reset", "click", () => this.goTo(this.choice.reset()));
    on("logarithmic", "change", () => this.turn("logarithmic", element("logarithmic").checked));
    on("states", "toggle", () => this.turn("states", element("states").open));
    on("add", "click", () => this.addChange());
    on("pin", "click", () => this.pin(String(queryOfRun(this.choice))));
    on("unpin", "click", () => this.pin(null));
    on("download", "click", () => save("explored.yaml", "application/yaml", scenarioFile(this.choice)));
    on("csv", "click", () => save("explored.csv", "text/csv", curvesAsCsv(this.drawn)));
    // Not location.hash: writeAddress may have written over it since the address was entered.
    addEventListener("hashchange", (event) => this.open(choiceOf(new URL(event.newURL).hash)));
    addEventListener("pageshow", () => this.showView()); // A browser may have put back the controls' old values.
  }

  /** Shows the choice that the address has, so that no entry is added to the history. */
  open(choice) {
    this.shownAddress = addressOf(choice);
    this.goTo(choice);
  }

  goTo(choice) {
    this.choice = choice;
    this.rebuild();
  }

  /** The pinned baseline and the view stay. */
  switchScenario(name) {
    const { pinned, view } = this.choice;
    this.goTo(Object.assign(new Choice(name), { pinned, view }));
  }

  turn(name, isOn) {
    const { view } = this.choice;
    if (view.has(name) === isOn) return;
    if (isOn) view.add(name);
    else view.delete(name);
    this.rebuild();
  }

  showView() {
    const { name, view } = this.choice;
    element("scenario").value = name;
    element("logarithmic").checked = view.has("logarithmic");
    element("states").open = view.has("states");
  }

  addChange() {
    const { choice } = this;
    const change = emptyChange(choice, choice.changeable[0]);
    change.at = rounded(choice.years / 10, 2);
    choice.added.push(change);
    this.rebuild(`change-${choice.added.length}`);
  }

  pin(address) {
    this.choice.pinned = address;
    this.rebuild("pin");
  }

  /** Lays out the controls and the charts anew, and puts the focus on the element with the id `focus`. */
  rebuild(focus) {
    this.showView();
    this.fields = new Controls(this, this.choice).fields;
    this.chartsAreFor = null;
    this.update();
    this.writeAddress();
    if (focus) element(focus).focus();
  }

  /** What is wrong with the values as they are; empty if nothing is. */
  objection() {
    return attempt(() => this.choice.checked()).reason ?? "";
  }

  /** Asks for one update before the next frame. `undo` takes a slider back, should it leave nothing to draw. */
  edited(undo = null) {
    if (this.isWaiting) return;
    this.isWaiting = true;
    this.undo = undo;
    requestAnimationFrame(() => this.update());
  }

  update() {
    const { choice, undo } = this;
    this.isWaiting = false;
    this.undo = null;

    const mistyped = this.fields.find((field) => field.isMistyped);
    const checked = mistyped ? { reason: mistyped.objection } : attempt(() => choice.checked());
    const scenario = checked.result;
    const solved = scenario ? attempt(() => solve(choice.system, scenario)) : {};
    if (solved.reason && undo && window.explorer.run) {
      undo(`The explorer cannot follow the run further this way. ${solved.reason}`);
      this.update();
      return;
    }

    const run = solved.result ?? null;
    const baseline = baselineOf(choice);
    const solvedBase = run && baseline.choice ? this.solveBaseline(baseline.choice) : {};
    const base = solvedBase.result ?? null;
    const averted = avertedBy(run, base);

    this.refreshControls(scenario, run);
    showR0(choice, run, base);
    showInfections(choice, run, base, averted);
    show("baseline", base ? `against ${baseline.label}` : "");
    showFinalStates(choice.system, run);
    showNotes(choice, run, {
      badInput: checked.reason,
      unsolved: solved.reason,
      onBaseline: solvedBase.reason ? [`There is no baseline. ${solvedBase.reason}`] : baseline.notes,
    });
    this.drawCharts(scenario, run, (baseline.choice ?? choice).system, base);

    // For the tests and the benchmark.
    const times = run?.times ?? [0, 1];
    window.explorer = { times, run, base, averted, against: baseline.name, update: () => this.update() };
    clearTimeout(this.addressTimer);
    this.addressTimer = setTimeout(() => this.writeAddress(), MILLISECONDS_TO_SETTLE);
  }

  /** Over the same years as the run. It is solved again only when it, or those years, change. */
  solveBaseline(base) {
    const { years } = this.choice;
    const key = `${addressOf(base)} ${years}`;
    if (this.solvedBaseline.key !== key) {
      const solved = attempt(() => solve(base.system, { ...base.checked(), years }));
      this.solvedBaseline = { key, ...solved };
    }
    return this.solvedBaseline;
  }

  refreshControls(scenario, run) {
    this.start = this.choice.start();
    for (const field of this.fields) field.refresh();
    element("download").disabled = !scenario;
    element("csv").disabled = !run;
    element("pin").disabled = !run;
    element("unpin").hidden = !this.choice.pinned;
  }

  drawCharts(scenario, run, baseSystem, base) {
    const { system } = this.choice;
    this.drawn = [];
    if (run) this.drawn.push({ label: "run", system, run });
    if (base) this.drawn.push({ label: "baseline", system: baseSystem, run: base });

    let hasInfection = system.infected.length > 0;
    if (run) hasInfection = this.drawn.some((drawn) => isEverInfected(drawn.system, drawn.run));
    if (this.chartsAreFor?.hasInfection !== hasInfection || this.chartsAreFor.baseSystem !== baseSystem) {
      this.chartsAreFor = { hasInfection, baseSystem };
      for (const chart of this.charts) chart.remove();
      this.charts = makeCharts(system, baseSystem, this.choice.view.has("logarithmic"), hasInfection);
    }

    const marks = run ? timelineOf(scenario).map(({ at }) => at) : [];
    for (const chart of this.charts) chart.draw(run, base, marks);
  }

  /** Each state that the reader rests on is an entry in the history, so that Back returns to the one before. */
  writeAddress() {
    const address = addressOf(this.choice);
    if (/[=:]NaN\b/.test(decodeURIComponent(address))) return; // It came with something that is no number, and stays as it came.
    if (address === this.shownAddress) history.replaceState(null, "", address);
    else history.pushState(null, "", address);
    this.shownAddress = address;
  }
}

new Page();
