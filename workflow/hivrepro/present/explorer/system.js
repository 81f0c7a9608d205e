// A model's generated functions with what is worked out from them: the Jacobian, and where time changes the rates.

/** A reason to show in place of the curves. */
class Refusal extends Error {}

const OPERATIONS = {
  add: (a, b) => a + b, mul: (a, b) => a * b, div: (a, b) => a / b, neg: (a) => -a,
  lt: (a, b) => a < b, le: (a, b) => a <= b, gt: (a, b) => a > b, ge: (a, b) => a >= b,
  eq: (a, b) => a === b, ne: (a, b) => a !== b, and: (a, b) => a && b, or: (a, b) => a || b, not: (a) => !a,
};

/** A formula's value, for those that are needed only now and then. `values` is a Map. */
function evaluate([op, ...args], values, time = 0) {
  if (op === "number") return Number(args[0]);
  if (op === "name") return values.get(args[0]);
  if (op === "time") return time;
  const found = args.map((argument) => evaluate(argument, values, time));
  if (op === "if") return found[0] ? found[1] : found[2];
  const operation = OPERATIONS[op] ?? Math[op];
  return found.length === 1 ? operation(found[0]) : found.reduce((a, b) => operation(a, b));
}

/** Factors a row-major matrix in place. Without pivoting, a tiny state is never mixed with a large one's rounding. */
function factor(a, n) {
  for (let k = 0; k < n; k++) {
    if (!(a[k * n + k] > 0)) return false;
    for (let i = k + 1; i < n; i++) {
      const ratio = (a[i * n + k] /= a[k * n + k]);
      if (ratio !== 0) for (let j = k + 1; j < n; j++) a[i * n + j] -= ratio * a[k * n + j];
    }
  }
  return true;
}

function substitute(a, n, b) {
  for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) b[i] -= a[i * n + j] * b[j];
  for (let i = n - 1; i >= 0; i--) {
    for (let j = i + 1; j < n; j++) b[i] -= a[i * n + j] * b[j];
    b[i] /= a[i * n + i];
  }
  return b;
}

class System {
  constructor(model, functions) {
    Object.assign(this, model, { functions, size: model.states.length });
    this.rows = (test) => model.states.flatMap((state, row) => (test(state) ? [row] : []));
    this.infected = this.rows((state) => state.infected);
    this.countsInfections = model.infectionEnds.some((ends) => ends.length);
    this.partial = new Float64Array(model.slopes.length);
  }

  /** Row-major, `width` wide. With `ends` of new infections alone, it is the matrix F. */
  jacobian(x, p, time, width = this.size, ends = this.ends) {
    const matrix = new Float64Array(width * width), gradients = new Map();
    this.functions.slopes(x, p, time, this.partial);
    this.slopes.forEach(([of, by], i) => {
      const add = (target, offset, factor) => {
        if (typeof by === "number") target[offset + by] += factor;
        else gradients.get(by)?.forEach((slope, column) => { target[offset + column] += factor * slope; });
      };
      if (typeof of === "number") for (const [row, change] of ends[of]) add(matrix, row * width, change * this.partial[i]);
      else add(gradients.get(of) ?? gradients.set(of, new Float64Array(this.size)).get(of), 0, this.partial[i]);
    });
    return matrix;
  }

  /** Each state's net flow as a share of all flows through it. */
  imbalance(x, p, time) {
    const rates = [], net = new Float64Array(this.size), gross = new Float64Array(this.size);
    this.functions.rates(x, p, time, rates);
    this.ends.forEach((ends, i) => ends.forEach(([row, change]) => {
      net[row] += change * rates[i];
      gross[row] += Math.abs(change * rates[i]);
    }));
    return net.map((flow, row) => Math.abs(flow) / Math.max(gross[row], 1e-300));
  }

  /** The times at which the formulas make the rates jump or turn, found as analysis/clock.py finds them. */
  breaks(p, start, end) {
    const found = [], values = [];
    this.stretches.forEach((stretch, i) => {
      const level = (time) => {
        this.functions.watched(null, p, time, values);
        return stretch ? Math.floor((values[i] || 0) / stretch) : Number(!(values[i] < 0));
      };
      const search = (low, below, high, above) => {
        if (below === above) return;
        if (found.length > DATA.limits.breaks) throw new Refusal("The rates jump or turn too often; try a shorter run.");
        const middle = (low + high) / 2;
        if (middle <= low || middle >= high || high - low < 1e-18 * end) return void found.push(high);
        const between = level(middle);
        search(low, below, middle, between);
        search(middle, between, high, above);
      };
      const even = Array.from({ length: 2049 }, (_, k) => start + ((end - start) * k) / 2048);
      const grid = [...even, ...found.flatMap((at) => [at * (1 - 4e-16), at])].sort((a, b) => a - b), levels = grid.map(level);
      for (let k = 1; k < grid.length; k++) search(grid[k - 1], levels[k - 1], grid[k], levels[k]);
    });
    return found.filter((at) => at > start && at < end);
  }

  isSteady(p, time) {
    const [first, ...later] = Array.from({ length: 37 }, (_, k) => {
      const values = [];
      this.functions.felt(null, p, time * (1 + (k / 36) ** 2 * (this.repeats ? 2.718 : 1e-3)), values);
      return values;
    });
    return later.every((values) => values.every((value, i) => Math.abs(value - first[i]) <= 1e-9 * Math.abs(first[i]) + 1e-300));
  }
}
