// Small dense linear algebra. A matrix is a Float64Array, row by row.

/** LU factorization in place. Without pivoting, a tiny state is never mixed with a large one's rounding. */
function factorize(matrix, n) {
  for (let k = 0; k < n; k++) {
    const pivot = matrix[k * n + k];
    if (!(pivot > 0)) return false;
    for (let row = k + 1; row < n; row++) {
      const ratio = matrix[row * n + k] / pivot;
      matrix[row * n + k] = ratio;
      if (ratio === 0) continue;
      for (let column = k + 1; column < n; column++) matrix[row * n + column] -= ratio * matrix[k * n + column];
    }
  }
  return true;
}

/** Solves a factorized system, in place of its right-hand side. */
function substitute(factors, n, right) {
  for (let row = 1; row < n; row++) {
    for (let column = 0; column < row; column++) right[row] -= factors[row * n + column] * right[column];
  }
  for (let row = n - 1; row >= 0; row--) {
    for (let column = row + 1; column < n; column++) right[row] -= factors[row * n + column] * right[column];
    right[row] /= factors[row * n + row];
  }
  return right;
}

function block(matrix, width, rows) {
  return Float64Array.from(rows.flatMap((row) => rows.map((column) => matrix[row * width + column])));
}

function largestOf(values) {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

function sumOf(values) {
  return values.reduce((sum, value) => sum + value, 0);
}

/** By Gelfand's formula: the growth of the norm of the matrix's powers, found by repeated squaring. */
function spectralRadius(matrix, n) {
  let logarithm = 0;
  for (let squarings = 0; squarings < 36; squarings++) {
    const norm = largestOf(matrix);
    if (norm === 0) return 0;
    logarithm += Math.log(norm) / 2 ** squarings;
    const square = new Float64Array(n * n);
    for (let row = 0; row < n; row++) {
      for (let inner = 0; inner < n; inner++) {
        const entry = matrix[row * n + inner] / norm / norm;
        if (entry === 0) continue;
        for (let column = 0; column < n; column++) square[row * n + column] += entry * matrix[inner * n + column];
      }
    }
    matrix = square;
  }
  return Math.exp(logarithm);
}
