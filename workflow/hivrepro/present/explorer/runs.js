// A scenario's curves and its readings.

const INTERVALS = 200;
const LARGEST_TOTAL_OF_SHARES = 2 + 1e-9; // A model in shares adds up to 1, or to 2 with a second species.

/**
 * `rows` has, for each of `times`, the states, the new infections so far and the incidence.
 * The run is made twice. The rough one shows where the curves need points, and the two must agree.
 */
function solve(system, scenario) {
  const rough = roughRun(system, scenario);
  const { times } = rough;
  const runner = new Runner(system, scenario.initial, scenario.parameters, TOLERANCE);
  const rows = [];
  function record() {
    const incidence = runner.derivatives().at(-1);
    rows.push([...runner.y, incidence]);
  }
  runThrough(runner, scenario, { times, record });

  const r0 = reproductionNumber(system, scenario, runner.p);
  refuseIfLost(system, scenario, runner, r0);
  refuseIfSensitive(system, runner, rough.end);
  const r0Start = reproductionNumberAtStart(system, scenario, r0);
  const infections = system.countsInfections ? runner.y.at(-1) : null;
  const outlook = isEverInfected(system, { rows }) ? outlookOf(runner, scenario, r0.value) : "no infection";
  return { times, rows, r0, r0Start, infections, outlook };
}

/** Its last state, and the times to draw: an even grid, the changes, more where the steps were short, and each peak. */
function roughRun(system, scenario) {
  const runner = new Runner(system, scenario.initial, scenario.parameters, 100 * TOLERANCE);
  const grid = evenly(0, scenario.years, INTERVALS);
  const changes = timelineOf(scenario).map(({ at }) => at);
  const further = [];

  let before;
  function afterChanges() {
    before = momentOf(runner);
  }
  runner.afterStep = () => {
    const after = momentOf(runner);
    const length = after.time - before.time;
    const isShort = length < 3 * (scenario.years / INTERVALS);
    const isVisible = length > 1e-5 * scenario.years;
    if (isShort && isVisible) further.push(...evenly(before.time, after.time, 3));
    further.push(...peaksBetween(before, after));
    before = after;
  };
  runThrough(runner, scenario, { afterChanges });
  return { end: runner.y, times: mergedTimes(grid, changes, further) };
}

/** The size and the derivative of each curve that can peak: the states, and the total infected. */
function momentOf(runner) {
  const { size, infected } = runner.system;
  const curvesOf = (values) => [...values.slice(0, size), sumAt(values, infected)];
  return { time: runner.time, sizes: curvesOf(runner.y), derivatives: curvesOf(runner.derivatives()) };
}

/** The times at which a curve peaks within one step. */
function peaksBetween(before, after) {
  const length = after.time - before.time;
  const peaks = [];
  for (const curve of before.sizes.keys()) {
    const atStart = before.derivatives[curve];
    const atEnd = after.derivatives[curve];
    const rises = atStart * length > 1e-6 * Math.abs(before.sizes[curve]);
    if (rises && atEnd < 0) {
      const mean = (after.sizes[curve] - before.sizes[curve]) / length;
      peaks.push(before.time + length * placeOfPeak(atStart, atEnd, mean));
    }
  }
  return peaks;
}

/** From 0 to 1: where the cubic Hermite curve peaks that has these derivatives at its ends and on average. */
function placeOfPeak(atStart, atEnd, mean) {
  let low = 0;
  let high = 1;
  while (high - low > 1e-4) {
    const s = (low + high) / 2;
    const derivative = atStart * (1 - s) * (1 - 3 * s) + atEnd * s * (3 * s - 2) + 6 * mean * s * (1 - s);
    if (derivative > 0) low = s;
    else high = s;
  }
  return low;
}

/** A state that was set to zero is right only if it could not have come back. */
function refuseIfLost(system, scenario, { vanishedAt }, r0) {
  if (vanishedAt === null) return;
  const changesLater = system.hasTime || timelineOf(scenario).some(({ at }) => at >= vanishedAt);
  if (changesLater || r0.value === null || r0.value >= 1) {
    throw new Refusal("An infected state falls below what a browser's numbers hold, and might grow again.");
  }
}

function refuseIfSensitive(system, { y, vanishedAt }, roughEnd) {
  const floorOfInfected = vanishedAt === null ? 0 : 1e30 * TOO_SMALL;
  const floorOfOthers = 1e-8 * largestOf(y);
  const agrees = y.every((size, row) => {
    const floor = system.infected.includes(row) ? floorOfInfected : floorOfOthers;
    return Math.abs(size - roughEnd[row]) <= 1e-3 * Math.abs(size) + floor;
  });
  if (!agrees) throw new Refusal("The result is too sensitive to rounding.");
}

/** The base's new infections less the run's. A difference within the solver's error counts as none. */
function avertedBy(run, base) {
  if (!run || !base || run.infections === null || base.infections === null) return null;
  const difference = base.infections - run.infections;
  return Math.abs(difference) < 1e-7 * base.infections ? 0 : difference;
}

function isEverInfected(system, { rows }) {
  return rows.some((row) => system.infected.some((state) => row[state] > 0));
}

/** Whether the states are shares of a population rather than persons. */
function isInShares(system, { rows }) {
  const counted = system.rows((state) => state.live || state.infected);
  return rows.every((row) => sumAt(row, counted) <= LARGEST_TOTAL_OF_SHARES);
}

function troughNote(system, run) {
  const totals = run.rows.map((row) => sumAt(row, system.infected));
  const lowest = totals.reduce((least, total) => Math.min(least, total));
  const at = totals.indexOf(lowest);
  const comesBack = at > 0 && largestOf(totals.slice(at)) > 1.01 * lowest;
  if (!comesBack || lowest >= 1 || isInShares(system, run)) return "";
  return (
    "The run passes through less than one infected person and grows again. " +
    "The equations allow that; a population does not."
  );
}
