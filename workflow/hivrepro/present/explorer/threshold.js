// R0 by the next-generation matrix, where the run would settle without infection, as analysis/steady/ defines it.
// Each result is { value }, with a `note` where there is none or it is 0.

const TRACE = 1e-100;
const LARGER_TRACE = 1e40 * TRACE;
const ROUNDING = 1e-12;

function noR0(reason) {
  return { value: null, note: `There is no R0: ${reason}.` };
}

/** `p` are the parameters at the end of the run. */
function reproductionNumber(system, scenario, p) {
  if (!system.countsInfections) return noR0("no flow of the model counts as a new infection");
  const aLittle = 1e-3 * largestOf(scenario.initial);
  const withNoStateEmpty = scenario.initial.map((size) => size + aLittle);
  if (!isSteady(system, withNoStateEmpty, p, scenario.years)) return noR0("the rates still change with time");

  const time = system.heldTime ?? justAfter(scenario.years);
  const x = attempt(() => diseaseFree(system, scenario, p, time)).result;
  if (!x) return { ...noR0("no steady state without infection was found"), lacksState: true };
  return r0AtState(system, x, p, time);
}

/** With the parameters and the time held at the start. Without a steady state, it is taken at the initial one. */
function reproductionNumberAtStart(system, scenario, atEnd) {
  if (!system.countsInfections) return atEnd;
  const isConstant = !system.hasTime && timelineOf(scenario).length === 0;
  if (isConstant && !atEnd.lacksState) return atEnd;

  const held = system.withTimeHeldAt(justAfter(0));
  const start = new Runner(held, scenario.initial, scenario.parameters, TOLERANCE);
  runThrough(start, { ...scenario, years: 0 }); // This applies the changes at time 0.
  const unchanging = { ...scenario, initial: start.states, parameters: start.p, events: [], changes: [] };
  const r0 = reproductionNumber(held, unchanging, start.p);
  if (!r0.lacksState) return r0;
  return r0AtState(held, putBack(system, start.states), start.p, held.heldTime);
}

/** In place: the infected return to the states that they came from, in proportion to those states' sizes. */
function putBack(system, x) {
  const before = [...x];
  for (const row of system.infected) {
    const { sources } = system.states[row];
    const weights = sources.map((source) => before[source] + 1e-300); // Equal shares where all are empty.
    const total = sumOf(weights);
    for (const [position, source] of sources.entries()) x[source] += before[row] * (weights[position] / total);
    x[row] = 0;
  }
  return x;
}

/** Where the run without infection comes to rest, with the rates of `time`; null if that is no disease-free state. */
function diseaseFree(system, scenario, p, time) {
  const runner = new Runner(system.withoutInfection(), scenario.initial, scenario.parameters, TOLERANCE);
  runner.stepsLeft = MOST_STEPS / 10;
  runThrough(runner, scenario, { afterChanges: () => putBack(system, runner.y) });
  runner.p = p;
  runner.system = runner.system.withTimeHeldAt(time);
  const scale = largestOf([...scenario.initial, ...runner.y]);
  if (!runUntilAtRest(runner, scale)) return null;

  const x = runner.states.map((size) => (Math.abs(size) < 1e-12 * scale ? 0 : size));
  const hasSusceptibles = system.states.some((state) => state.sources.length > 0);
  const diesOut = hasSusceptibles && largestOf(x) === 0;
  const derivatives = system.derivatives(x, p, time);
  const comesFromOutside = system.infected.some((row) => derivatives[row] > 0);
  return diesOut || comesFromOutside ? null : x;
}

/** Continues a run over ever longer stretches. Gives whether it stayed at rest in two in a row. */
function runUntilAtRest(runner, scale) {
  const live = runner.system.rows((state) => state.live);
  let restedInARow = 0;
  for (let stretch = 0; stretch < 60 && largestOf(runner.y) < 1e30; stretch++) {
    const before = runner.y.slice();
    runner.advance(Math.max(4 * runner.time, 100));
    const hasStayed = (row) => Math.abs(runner.y[row] - before[row]) <= 1e-8 * before[row] + 1e-13 * scale;
    restedInARow = live.every(hasStayed) ? restedInARow + 1 : 0;
    if (restedInARow === 2) return true;
  }
  return false;
}

/** R0 must not depend on the size of the trace. One that falls with it, as for an incidence of I^1.1, is 0. */
function r0AtState(system, x, p, time) {
  const value = radiusAt(system, x, p, time, TRACE);
  const withLargerTrace = radiusAt(system, x, p, time, LARGER_TRACE);
  if (Number.isNaN(value) || withLargerTrace < 0.5 * value || jumpsAtZero(system, x, p, time)) {
    return noR0("the next-generation matrix does not say what a trace of infection does here");
  }
  const fallsWithTrace = value < 1e-3 && withLargerTrace > 2 * value;
  if (value === 0 || fallsWithTrace) {
    return { value: 0, note: "R0 is 0: no chain of infection leads back to where it began." };
  }
  return { value };
}

/** Whether a rate jumps as soon as anyone is infected. A group with nobody in it gets no trace. */
function jumpsAtZero(system, x, p, time) {
  const traced = [...x];
  for (const row of system.infected) {
    const { sources } = system.states[row];
    const isPeopled = sources.length === 0 || sources.some((source) => x[source] > 0);
    if (isPeopled) traced[row] = TRACE;
  }
  const before = system.rates(x, p, time);
  const after = system.rates(traced, p, time);
  return system.stoichiometry.some((changes, flow) => {
    const jump = Math.abs(after[flow] - (before[flow] || 0));
    return jump > 1e-12 && system.touchesInfected(changes);
  });
}

/** The spectral radius of F V⁻¹, with derivatives taken at a trace so that a guard such as max(0, I) is open. */
function radiusAt(system, free, p, time, trace) {
  const x = [...free];
  for (const row of system.infected) x[row] = trace;
  const ofAllFlows = withoutSecondOrder(system.jacobian(x, p, time));
  const ofInfections = withoutSecondOrder(system.jacobian(x, p, time, system.size, system.infections));

  const rows = carriers(system, free, ofAllFlows);
  const F = block(ofInfections, system.size, rows);
  const V = block(ofAllFlows, system.size, rows).map((entry, position) => F[position] - entry);
  return nextGenerationRadius(F, V, rows.length);
}

/** A derivative that is itself only a trace comes from a product of two infected states, and is zero. */
function withoutSecondOrder(jacobian) {
  return jacobian.map((entry) => (Math.abs(entry) < 1e-50 ? 0 : entry));
}

/** NaN where F V⁻¹ is no threshold. It overwrites V. */
function nextGenerationRadius(F, V, n) {
  const exitRates = [];
  for (let state = 0; state < n; state++) {
    const isDeadEnd = largestOf(columnOf(F, n, state)) === 0 && largestOf(columnOf(V, n, state)) === 0;
    if (isDeadEnd) V[state * n + state] = 1; // Nobody leaves it, but it infects nobody either.
    exitRates.push(V[state * n + state]);
  }
  if (!factorize(V, n)) return NaN;
  // Where the infected only move among themselves, V is singular but for rounding.
  if (exitRates.some((rate, state) => V[state * n + state] < ROUNDING * rate)) return NaN;

  // This is V⁻¹F, transposed, which has the eigenvalues of F V⁻¹.
  const product = new Float64Array(n * n);
  for (let column = 0; column < n; column++) product.set(substitute(V, n, columnOf(F, n, column)), column * n);
  const least = -1e-9 * largestOf(product);
  const isNowhereNegative = product.every((entry) => entry >= least);
  return isNowhereNegative ? spectralRadius(product, n) : NaN;
}

/** The infected states, and any other that only infection fills and that leads back to it. */
function carriers(system, free, jacobian) {
  const empty = [...free.keys()].filter((row) => free[row] === 0);
  const feeds = (from, to) => jacobian[to * system.size + from] > 0;

  function reachedFromInfected(leadsTo) {
    const reached = new Set(system.infected);
    for (const row of reached) {
      // A Set's loop goes on to the entries that are added here.
      for (const other of empty) {
        if (leadsTo(row, other)) reached.add(other);
      }
    }
    return reached;
  }

  const filled = reachedFromInfected(feeds);
  const leadingBack = reachedFromInfected((row, other) => feeds(other, row));
  return empty.filter((row) => filled.has(row) && leadingBack.has(row));
}
