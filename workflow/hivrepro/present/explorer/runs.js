// A scenario's curves and its readings.

const INTERVALS = 200;

/**
 * `rows` has, for each of `times`, the states, the new infections so far and the incidence.
 * The run is made twice. The rough one shows where the curves need points, and the two must agree.
 */
function solve(system, scenario) {
  const rough = roughRun(system, scenario);
  const times = rough.times;
  const runner = new Runner(system, scenario.initial, scenario.parameters, TOLERANCE);
  const rows = [];
  const record = () => rows.push([...runner.y, runner.derivatives()[system.size]]);
  runThrough(runner, scenario, { times, record });
  const r0 = reproductionNumber(system, scenario, runner.p);
  refuseIfLost(system, scenario, runner, r0);
  refuseIfSensitive(system, runner, rough.end);
  const infections = system.countsInfections ? runner.y[system.size] : null;
  return { times, rows, r0, r0Start: reproductionNumberAtStart(system, scenario, r0), infections };
}

/** Its last state, and the times to draw: an even grid, the changes, more where the steps were short, and each peak. */
function roughRun(system, scenario) {
  const runner = new Runner(system, scenario.initial, scenario.parameters, 100 * TOLERANCE);
  const times = [...evenly(0, scenario.years, INTERVALS), ...timelineOf(scenario).map(({ at }) => at)];
  const interval = scenario.years / INTERVALS;
  const withTotal = (values) => [...values, sumOf(system.infected.map((row) => values[row]))];
  const now = () => ({ time: runner.time, sizes: withTotal(runner.y), slopes: withTotal(runner.derivatives()) });
  let before;
  runner.afterStep = () => {
    const after = now();
    const length = after.time - before.time;
    if (length > 1e-5 * scenario.years && length < 3 * interval) times.push(...evenly(before.time, after.time, 3));
    times.push(...peaksBetween(before, after, system.size));
    before = after;
  };
  runThrough(runner, scenario, { afterChanges: () => (before = now()) });
  return { end: runner.y, times: [...new Set(times)].sort(ascending) };
}

/** The times at which a curve peaks within one step, by cubic Hermite interpolation. `counter` is the row to skip. */
function peaksBetween(before, after, counter) {
  const length = after.time - before.time;
  const peaks = [];
  before.slopes.forEach((slope, row) => {
    const rises = slope * length > 1e-6 * Math.abs(before.sizes[row]);
    if (row === counter || !rises || !(after.slopes[row] < 0)) return;
    const mean = (after.sizes[row] - before.sizes[row]) / length;
    const slopeAt = (s) => slope * (1 - s) * (1 - 3 * s) + after.slopes[row] * s * (3 * s - 2) + 6 * mean * s * (1 - s);
    let [low, high] = [0, 1];
    while (high - low > 1e-4) {
      const middle = (low + high) / 2;
      if (slopeAt(middle) > 0) low = middle;
      else high = middle;
    }
    peaks.push(before.time + low * length);
  });
  return peaks;
}

function refuseIfLost(system, scenario, { vanishedAt }, r0) {
  if (vanishedAt === null) return;
  const changesLater = system.hasTime || timelineOf(scenario).some(({ at }) => at >= vanishedAt);
  if (changesLater || r0.value === null || r0.value >= 1) {
    throw new Refusal("An infected state falls below what a browser's numbers hold, and might grow again.");
  }
}

function refuseIfSensitive(system, { y, vanishedAt }, rough) {
  const floorOfInfected = vanishedAt === null ? 0 : 1e30 * TOO_SMALL;
  const differs = y.some((size, row) => {
    const floor = system.states[row]?.infected ? floorOfInfected : 1e-8 * largestOf(y);
    return !(Math.abs(size - rough[row]) <= 1e-3 * Math.abs(size) + floor);
  });
  if (differs) throw new Refusal("The result is too sensitive to rounding.");
}

/** Whether the states are shares of a population rather than persons. */
function isInShares(system, { rows }) {
  const counted = system.rows((state) => state.live || state.infected);
  return rows.every((row) => sumOf(counted.map((i) => row[i])) <= 2 + 1e-9);
}

function troughNote(system, run) {
  const totals = run.rows.map((row) => sumOf(system.infected.map((i) => row[i])));
  const lowest = totals.reduce((least, total) => Math.min(least, total));
  const at = totals.indexOf(lowest);
  const comesBack = at > 0 && largestOf(totals.slice(at)) > 1.01 * lowest;
  if (!comesBack || lowest >= 1 || isInShares(system, run)) return "";
  return "The run passes through less than one infected person and grows again. The equations allow that; a population does not.";
}
