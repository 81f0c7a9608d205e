// Runs through time, by linearly implicit Euler steps with extrapolation, which suits stiff equations too.
// The error of an infected state is held relative to its size, so a deep trough stays accurate.

const ORDER = 7, TOLERANCE = 1e-9, MOST_STEPS = 20000, TOO_SMALL = 1e-270, INTERVALS = 400;

/** One step: the new state and its error as a multiple of the tolerance. The last entry counts new infections. */
function extrapolate(system, y, p, clock, now, length, jacobian, tolerance) {
  const n = y.length, slopes = new Float64Array(n), matrix = new Float64Array(n * n), table = [];
  for (let parts = 1; parts <= ORDER; parts++) {
    const h = length / parts, gain = new Float64Array(n), z = y.slice();
    for (let k = 0; k < n * n; k++) matrix[k] = -h * jacobian[k];
    for (let i = 0; i < n; i++) matrix[i * n + i] += 1;
    if (!factor(matrix, n)) return { error: Infinity };
    for (let part = 0; part < parts; part++) {
      system.functions.motion(z, p, clock(now + (part + 1) * h), slopes);
      substitute(matrix, n, slopes);
      for (let i = 0; i < n; i++) z[i] = y[i] + (gain[i] += h * slopes[i]);
    }
    table.push(gain);
    for (let k = parts - 1; k > 0; k--) {
      for (let i = 0; i < n; i++) table[k - 1][i] = table[k][i] + (table[k][i] - table[k - 1][i]) / (parts / k - 1);
    }
  }
  const next = y.map((size, i) => size + table[0][i]);
  const largest = (rows) => rows.reduce((most, i) => Math.max(most, Math.abs(y[i]), Math.abs(next[i])), 0);
  const infected = largest(system.infected), anyone = largest([...system.states.keys()]);
  let error = 0;
  for (let i = 0; i < n; i++) {
    const floor = i < n - 1 && !system.states[i].infected ? 1e-9 * anyone : y[i] && i < n - 1 ? 0 : 1e-6 * infected;
    const miss = Math.abs(table[0][i] - table[1][i]);
    if (miss !== 0) error = Math.max(error, miss / tolerance / Math.max(Math.abs(y[i]), Math.abs(next[i]), floor));
  }
  return { next, error: Number.isNaN(error) ? Infinity : error };
}

/** Applies an event of the model or a change of the scenario, in place. */
function happen(system, { at, assign = [], set = [], scale = [] }, y, p) {
  const values = new Map([...system.states.map((s, i) => [s.name, y[i]]), ...system.parameters.map((s, i) => [s.name, p[i]])]);
  if (assign.length) for (const [name, formula] of system.definitions) values.set(name, evaluate(formula, values, at));
  for (const [name, value] of [...assign.map(([name, formula]) => [name, evaluate(formula, values, at)]), ...set]) values.set(name, value);
  for (const [name, factor] of scale) values.set(name, values.get(name) * factor);
  system.states.forEach((state, i) => { y[i] = values.get(state.name); });
  system.parameters.forEach((parameter, i) => { p[i] = values.get(parameter.name); });
}

/** The states at `times`, which rise from 0 to the last year; each with the new infections so far, and the incidence. */
function integrate(system, scenario, times, tolerance) {
  const timeline = [...scenario.events, ...scenario.changes].filter(({ at }) => at <= scenario.years).sort((a, b) => a.at - b.at);
  const p = Float64Array.from(scenario.parameters), rows = [], slopes = [], vanished = [];
  let y = Float64Array.from([...scenario.initial, 0]), now = 0, steps = 0;
  const record = () => {
    system.functions.motion(y, p, now, slopes);
    rows.push([...y, slopes[system.size]]);
  };
  for (;;) {
    while (timeline[0]?.at <= now) happen(system, timeline.shift(), y, p);
    if (now === times[rows.length]) record();
    if (now >= scenario.years) return { rows, parameters: p, vanished };
    const end = timeline[0]?.at ?? scenario.years;
    for (const stop of [...system.breaks(p, now, end).sort((a, b) => a - b), end]) {
      const start = now, margin = Math.min(1e-15 * stop, (stop - start) / 2);
      const clock = (since) => Math.min(Math.max(start + since, start + margin), stop - margin);
      let since = 0, length = 1e-4 * (stop - start);
      while (now < stop) {
        const goal = Math.min(stop, times[rows.length]), jacobian = system.jacobian(y, p, clock(since), y.length);
        for (;;) {
          if (++steps > MOST_STEPS + times.length) throw new Refusal("This run needs more steps than the explorer can take.");
          const reaches = length >= goal - start - since, h = reaches ? goal - start - since : length;
          const { next, error } = h > 0 ? extrapolate(system, y, p, clock, since, h, jacobian, tolerance) : { next: y, error: 0 };
          const growth = Math.min(4, Math.max(0.1, 0.85 * error ** (-1 / ORDER)));
          length = reaches && error <= 1 ? Math.max(length, h * growth) : h * growth;
          if (error > 1) continue;
          [y, since, now] = reaches ? [next, goal - start, goal] : [next, since + h, Math.min(start + since + h, goal)];
          break;
        }
        const total = y.reduce((sum, size) => sum + Math.abs(size), 0);
        system.states.forEach((state, i) => {
          if (y[i] < -1e-9 * total && !state.signed) throw new Refusal(`${state.name} becomes negative.`);
          if (state.infected && y[i] && Math.abs(y[i]) < TOO_SMALL) [y[i], vanished[0]] = [0, vanished[0] ?? now];
        });
        if (now === times[rows.length] && now < end) record();
      }
    }
  }
}

/** A run with its R0. It is made twice, once roughly, and refused unless the two agree well enough. */
function solve(system, scenario, times) {
  const { rows, parameters, vanished } = integrate(system, scenario, times, TOLERANCE), last = rows.at(-1);
  const r0 = reproductionNumber(system, scenario.initial, parameters, scenario.years);
  const later = [...scenario.events, ...scenario.changes].some(({ at }) => at >= vanished[0] && at <= scenario.years);
  if (vanished.length && (later || system.felt || !(r0.value !== null && r0.value < 1))) {
    throw new Refusal("An infected state falls below what a browser's numbers hold, and might grow again.");
  }
  const rough = integrate(system, scenario, [0, scenario.years], 100 * TOLERANCE).rows[1];
  const total = last.reduce((sum, size) => sum + Math.abs(size), 0);
  const floor = (i) => (system.states[i]?.infected ? (vanished.length ? 1e30 * TOO_SMALL : 0) : 1e-9 * total);
  if (!last.slice(0, -1).every((size, i) => Math.abs(size - rough[i]) <= 1e-3 * Math.abs(size) + floor(i))) {
    throw new Refusal("The result is too sensitive to rounding.");
  }
  return { rows, r0, infections: system.countsInfections ? last[system.size] : null };
}

function outputTimes(years, scenarios) {
  const marked = scenarios.flatMap(({ events, changes }) => [...events, ...changes].map(({ at }) => at));
  const even = Array.from({ length: INTERVALS }, (_, k) => (years * k) / INTERVALS);
  return [...new Set([...even, ...marked.filter((at) => at < years), years])].sort((a, b) => a - b);
}
