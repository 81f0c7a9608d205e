// R0 from the next-generation matrix at the disease-free state, as analysis/equilibria.py finds it.

const block = (matrix, width, rows) => Float64Array.from(rows.flatMap((i) => rows.map((j) => matrix[i * width + j])));

/** From the start with the infected put back, by implicit Euler steps that lengthen; null if it does not settle. */
function diseaseFree(system, initial, p, time) {
  const x = Float64Array.from(initial), rows = system.rows((state) => state.live && !state.infected), n = rows.length;
  for (const row of system.infected) {
    const { sources } = system.states[row], total = sources.reduce((sum, i) => sum + initial[i] + 1e-300, 0);
    for (const i of sources) x[i] += initial[row] * ((initial[i] + 1e-300) / total);
    x[row] = 0;
  }
  const size = rows.reduce((sum, row) => sum + Math.abs(x[row]), 0) || 1, slopes = [];
  const fastest = system.jacobian(x, p, time).reduce((most, slope) => Math.max(most, Math.abs(slope)), 0) || 1;
  let length = 0.1 / fastest;
  for (let iteration = 0; iteration < 600; iteration++) {
    const imbalance = system.imbalance(x, p, time);
    if (rows.every((row) => imbalance[row] <= 1e-12)) {
      const peopled = !n || rows.some((row) => Math.abs(x[row]) > 1e-15 * size);
      return peopled && system.infected.every((row) => imbalance[row] <= 1e-10) ? x : null;
    }
    const matrix = block(system.jacobian(x, p, time), system.size, rows).map((slope, k) => (k % (n + 1) ? 0 : 1 / length) - slope);
    system.functions.motion(x, p, time, slopes);
    const step = factor(matrix, n) && substitute(matrix, n, rows.map((row) => slopes[row]));
    const next = step && rows.map((row, i) => (Math.abs(x[row] + step[i]) < 1e-24 * size ? 0 : x[row] + step[i]));
    const taken = next && rows.every((row, i) => (next[i] >= 0 || system.states[row].signed) && Math.abs(step[i]) <= 1.5 * Math.abs(x[row]) + 0.01 * size);
    if (taken) rows.forEach((row, i) => { x[row] = next[i]; });
    length = Math.min(length * (taken ? 2 : 0.25), 1e7 / fastest);
  }
  return null;
}

/** Of a matrix without negative entries: the growth of the norm of its powers, by repeated squaring. */
function spectralRadius(matrix, n) {
  let logarithm = 0;
  for (let k = 0; k < 36; k++) {
    const norm = matrix.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0), square = new Float64Array(n * n);
    if (!norm) return 0;
    logarithm += Math.log(norm) / 2 ** k;
    for (let i = 0; i < n; i++) for (let m = 0; m < n; m++) {
      const entry = matrix[i * n + m] / norm / norm;
      if (entry) for (let j = 0; j < n; j++) square[i * n + j] += entry * matrix[m * n + j];
    }
    matrix = square;
  }
  return Math.exp(logarithm);
}

/** { value }, with a `note` where there is none or it is 0. */
function reproductionNumber(system, initial, p, time) {
  if (!system.countsInfections) return { value: null, note: "No flow of the model counts as a new infection." };
  if (!system.isSteady(p, time)) return { value: null, note: "There is no R0: the rates still change with time." };
  const x = diseaseFree(system, initial, p, time), rows = system.infected, n = rows.length;
  if (!x) return { value: null, note: "There is no R0: no steady state without infection was found." };
  const F = block(system.jacobian(x, p, time, system.size, system.infectionEnds), system.size, rows);
  const V = block(system.jacobian(x, p, time), system.size, rows).map((slope, k) => F[k] - slope);
  rows.forEach((_, j) => { if (rows.every((_, i) => !F[i * n + j] && !V[i * n + j])) V[j * n + j] = 1; });
  const none = { value: null, note: "There is no R0: the next-generation matrix has no meaning here." };
  if (!factor(V, n)) return none;
  // V⁻¹F has the eigenvalues of FV⁻¹.
  const product = Float64Array.from(rows.flatMap((_, j) => substitute(V, n, rows.map((_, i) => F[i * n + j]))));
  const value = spectralRadius(product, n), largest = product.reduce((most, entry) => Math.max(most, entry), 0);
  if (!Number.isFinite(value) || product.some((entry) => entry < -1e-9 * largest)) return none;
  return { value, note: value ? "" : "R0 is 0: no chain of infection leads back to where it began." };
}
