// What time itself does to a model's rates, as in analysis/runs/clock.py.
// A break is a time at which a rate jumps or turns. A solver that steps over one could miss a short pulse.

const GRID_INTERVALS = 2048;
const DOUBLINGS = 24; // How far ahead the rates are looked at: up to the run's length times 2 to this power.
const BREAKS_IN_SAMPLE = 200;

function ascending(a, b) {
  return a - b;
}

/** The times of all these lists, rising, and each once. */
function mergedTimes(...lists) {
  return [...new Set(lists.flat())].sort(ascending);
}

/** Evenly spaced times, with both ends exact. */
function evenly(start, end, intervals) {
  const times = [];
  for (let k = 0; k < intervals; k++) times.push(start + ((end - start) * k) / intervals);
  times.push(end);
  return times;
}

/** Where a rate jumps at `time`, it has its new value by now. */
function justAfter(time) {
  return time * (1 + 1e-14) + 1e-100;
}

/** The breaks between two times. Those of a formula's inner parts join the grid on which the outer are searched. */
function breaksOf(system, p, start, end, most = 2 * DATA.limits.breaks) {
  if (system.heldTime !== null) return [];
  const found = [];

  function bisect(level, low, atLow, high, atHigh) {
    if (atLow === atHigh) return;
    if (found.length > most) throw new Refusal("The rates jump or turn too often; try a shorter run.");
    const middle = (low + high) / 2;
    const isNarrow = middle <= low || middle >= high || high - low < 1e-18 * end;
    if (isNarrow) {
      found.push(high);
      return;
    }
    const atMiddle = level(middle);
    bisect(level, low, atLow, middle, atMiddle);
    bisect(level, middle, atMiddle, high, atHigh);
  }

  for (const position of system.stretches.keys()) {
    const level = levelOf(system, p, position);
    const bothSides = found.flatMap((at) => [at * (1 - 4e-16), at]);
    const grid = [...evenly(start, end, GRID_INTERVALS), ...bothSides].sort(ascending);
    const levels = grid.map(level);
    for (let k = 1; k < grid.length; k++) bisect(level, grid[k - 1], levels[k - 1], grid[k], levels[k]);
  }
  return found.filter((at) => at > start && at < end).sort(ascending);
}

/** For one watched part of the formulas: a function of time whose whole value changes at each break. */
function levelOf(system, p, position) {
  const stretch = system.stretches[position];
  const values = [];
  return (time) => {
    system.functions.watched(null, p, time, values);
    const value = values[position] || 0;
    if (stretch) return Math.floor(value / stretch);
    return value < 0 ? 0 : 1;
  };
}

/** Whether the rates at the state `x` have stopped changing by `time`. Windows that double are looked through. */
function isSteady(system, x, p, time) {
  if (!system.hasTime || system.heldTime !== null) return true;
  const now = system.rates(x, p, justAfter(time));
  const earlier = evenly(0, time, 64).map((at) => system.rates(x, p, at));
  const scales = now.map((_, flow) => largestOf(earlier.map((rates) => rates[flow] || 0)));

  for (let doublings = 0; doublings < DOUBLINGS; doublings++) {
    const start = justAfter(time) * 2 ** doublings;
    for (const at of sampleOfTimes(system, p, start, 2 * start)) {
      const later = system.rates(x, p, at);
      const hasChanged = later.some((rate, flow) => Math.abs(rate - now[flow]) > 1e-9 * scales[flow]);
      if (hasChanged) return false;
    }
  }
  return true;
}

/** Times that show what the rates do in a window. Of a very busy window, the first breaks stand for all. */
function sampleOfTimes(system, p, start, end) {
  const breaks = attempt(() => breaksOf(system, p, start, end, BREAKS_IN_SAMPLE)).result;
  if (!breaks) return sampleOfTimes(system, p, start, start + (end - start) / 16);
  const edges = [start, ...breaks, end];
  const middles = edges.slice(1).map((edge, before) => (edge + edges[before]) / 2);
  return [...evenly(start, end, 36), ...edges, ...middles];
}
