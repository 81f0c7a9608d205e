// R0 by the next-generation matrix, where the run would settle without infection, as analysis/steady/ defines it.
// Each result is { value }, with a `note` where there is none or it is 0.

const TRACE = 1e-100;
const ROUNDING = 1e-12;

function none(reason) {
  return { value: null, note: `There is no R0: ${reason}.` };
}

/** `p` are the parameters at the end of the run. */
function reproductionNumber(system, scenario, p) {
  if (!system.countsInfections) return none("no flow of the model counts as a new infection");
  const probe = scenario.initial.map((size) => size + 1e-3 * largestOf(scenario.initial));
  if (!system.isSteady(probe, p, scenario.years)) return none("the rates still change with time");
  const x = diseaseFree(system, scenario, p);
  if (!x) return { ...none("no steady state without infection was found"), lacksState: true };
  return atState(system, x, p, system.heldTime ?? justAfter(scenario.years));
}

/** With the parameters and the time held at the start. Without a steady state, it is taken at the initial one. */
function reproductionNumberAtStart(system, scenario, atEnd) {
  if (!system.countsInfections) return atEnd;
  const isConstant = !system.hasTime && timelineOf(scenario).length === 0;
  if (isConstant && !atEnd.lacksState) return atEnd;
  const held = system.withTimeHeldAt(justAfter(0));
  const first = new Runner(held, scenario.initial, scenario.parameters, TOLERANCE);
  runThrough(first, { ...scenario, years: 0 });
  const initial = [...first.y.subarray(0, system.size)];
  const r0 = reproductionNumber(held, { ...scenario, initial, parameters: first.p, events: [], changes: [] }, first.p);
  return r0.lacksState ? atState(held, putBack(system, initial), first.p, held.heldTime) : r0;
}

/** In place: the infected return to the states that they came from, in proportion to those states' sizes. */
function putBack(system, x) {
  const before = [...x];
  for (const row of system.infected) {
    const { sources } = system.states[row];
    const weights = sources.map((source) => before[source] + 1e-300);
    sources.forEach((source, i) => (x[source] += before[row] * (weights[i] / sumOf(weights))));
    x[row] = 0;
  }
  return x;
}

/** The run without infection, continued over stretches that double until it is at rest; null if it never is. */
function diseaseFree(system, scenario, p) {
  const runner = new Runner(system.withoutInfection(), scenario.initial, scenario.parameters, TOLERANCE);
  const live = system.rows((state) => state.live);
  runner.stepsLeft = MOST_STEPS / 10;
  try {
    runThrough(runner, scenario, { afterChanges: () => putBack(system, runner.y) });
    runner.p = p;
    runner.system = runner.system.withTimeHeldAt(system.heldTime ?? justAfter(scenario.years));
    const scale = largestOf([...scenario.initial, ...runner.y]);
    for (let stretch = 0, restedIn = 0; stretch < 60 && largestOf(runner.y) < 1e30; stretch++) {
      const before = runner.y.slice();
      runner.advance(Math.max(4 * runner.time, 100));
      const atRest = live.every((row) => Math.abs(runner.y[row] - before[row]) <= 1e-8 * before[row] + 1e-13 * scale);
      restedIn = atRest ? restedIn + 1 : 0;
      if (restedIn === 2) return ifFreeOfInfection(system, runner, scale);
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  return null;
}

function ifFreeOfInfection(system, runner, scale) {
  const x = [...runner.y.subarray(0, system.size)].map((size) => (Math.abs(size) < 1e-12 * scale ? 0 : size));
  const diesOut = largestOf(x) === 0 && system.states.some((state) => state.sources.length);
  const slopes = [];
  system.functions.derivatives(x, runner.p, runner.system.heldTime, slopes);
  const comesFromOutside = system.infected.some((row) => slopes[row] > 0);
  return diesOut || comesFromOutside ? null : x;
}

function atState(system, x, p, time) {
  const [value, withLargerTrace] = [TRACE, 1e40 * TRACE].map((trace) => radiusAt(system, x, p, time, trace));
  if (Number.isNaN(value) || withLargerTrace < 0.5 * value || jumpsAtZero(system, x, p, time)) {
    return none("the next-generation matrix does not say what a trace of infection does here");
  }
  if (value === 0 || (value < 1e-3 && withLargerTrace > 2 * value)) {
    return { value: 0, note: "R0 is 0: no chain of infection leads back to where it began." };
  }
  return { value };
}

function jumpsAtZero(system, x, p, time) {
  const isPeopled = ({ sources }) => sources.length === 0 || sources.some((row) => x[row] > 0);
  const traced = x.map((size, row) => (system.states[row].infected && isPeopled(system.states[row]) ? TRACE : size));
  const without = system.rates(x, p, time);
  return system.rates(traced, p, time).some((rate, flow) => {
    const movesInfected = system.stoichiometry[flow].some(([row]) => system.states[row].infected);
    return movesInfected && Math.abs(rate - (without[flow] || 0)) > 1e-12;
  });
}

/** The spectral radius of F V⁻¹, with slopes taken at a trace so that a guard such as max(0, I) is open. */
function radiusAt(system, free, p, time, trace) {
  const x = free.map((size, row) => (system.states[row].infected ? trace : size));
  const firstOrder = (matrix) => matrix.map((slope) => (Math.abs(slope) < 1e-50 ? 0 : slope));
  const jacobian = firstOrder(system.jacobian(x, p, time));
  const rows = carriers(system, free, jacobian);
  const n = rows.length;
  const F = block(firstOrder(system.jacobian(x, p, time, system.size, system.infections)), system.size, rows);
  const V = block(jacobian, system.size, rows).map((slope, k) => F[k] - slope);
  const columnOf = (matrix, column) => rows.map((_, row) => matrix[row * n + column]);
  for (let column = 0; column < n; column++) {
    const isDeadEnd = [...columnOf(F, column), ...columnOf(V, column)].every((entry) => entry === 0);
    if (isDeadEnd) V[column * n + column] = 1;
  }
  const exitRates = rows.map((_, row) => V[row * n + row]);
  if (!factorize(V, n)) return NaN;
  // Where the infected only move among themselves, V is singular but for rounding.
  if (exitRates.some((rate, row) => V[row * n + row] < ROUNDING * rate)) return NaN;
  // This is V⁻¹F, transposed, which has the eigenvalues of F V⁻¹.
  const product = Float64Array.from(rows.flatMap((_, column) => substitute(V, n, columnOf(F, column))));
  return product.some((entry) => !(entry >= -1e-9 * largestOf(product))) ? NaN : spectralRadius(product, n);
}

/** The infected states, and any other that only infection fills and that leads back to it. */
function carriers(system, free, jacobian) {
  const empty = [...free.keys()].filter((row) => free[row] === 0);
  const feeds = (from, to) => jacobian[to * system.size + from] > 0;
  const reached = (leadsTo) => {
    const found = new Set(system.infected);
    for (const row of found) empty.filter((other) => leadsTo(row, other)).forEach((other) => found.add(other));
    return found;
  };
  const filled = reached(feeds);
  const leadingBack = reached((row, other) => feeds(other, row));
  return empty.filter((row) => filled.has(row) && leadingBack.has(row));
}
