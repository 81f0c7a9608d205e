// Small dense linear algebra. A matrix of n rows is a Float64Array, row by row.

/**
 * LU factorization in place. Gives false if a pivot is not positive.
 * Without pivoting, a tiny state is never mixed with a large one's rounding.
 */
function factorize(matrix, n) {
  for (let k = 0; k < n; k++) {
    const pivot = matrix[k * n + k];
    if (!(pivot > 0)) return false;
    for (let row = k + 1; row < n; row++) {
      const ratio = matrix[row * n + k] / pivot;
      matrix[row * n + k] = ratio;
      if (ratio === 0) continue;
      for (let column = k + 1; column < n; column++) {
        matrix[row * n + column] -= ratio * matrix[k * n + column];
      }
    }
  }
  return true;
}

/** Solves a factorized system by forward and back substitution, in place of its right-hand side. */
function substitute(factors, n, right) {
  for (let row = 1; row < n; row++) {
    for (let column = 0; column < row; column++) {
      right[row] -= factors[row * n + column] * right[column];
    }
  }
  for (let row = n - 1; row >= 0; row--) {
    for (let column = row + 1; column < n; column++) {
      right[row] -= factors[row * n + column] * right[column];
    }
    right[row] /= factors[row * n + row];
  }
  return right;
}

/** The part of a matrix that lies in these rows and the same columns. */
function block(matrix, n, rows) {
  const entries = [];
  for (const row of rows) {
    for (const column of rows) entries.push(matrix[row * n + column]);
  }
  return Float64Array.from(entries);
}

function columnOf(matrix, n, column) {
  return Array.from({ length: n }, (_, row) => matrix[row * n + column]);
}

/** The largest absolute value. */
function largestOf(values) {
  let largest = 0;
  for (const value of values) largest = Math.max(largest, Math.abs(value));
  return largest;
}

function sumOf(values) {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}

/** The sum of the values at these positions. */
function sumAt(values, positions) {
  let sum = 0;
  for (const position of positions) sum += values[position];
  return sum;
}

/** By Gelfand's formula: the growth of the norm of the matrix's powers, found by repeated squaring. */
function spectralRadius(matrix, n) {
  let logarithm = 0;
  let power = matrix;
  for (let squarings = 0; squarings < 36; squarings++) {
    const norm = largestOf(power);
    if (norm === 0) return 0;
    logarithm += Math.log(norm) / 2 ** squarings;
    power = scaledSquare(power, n, norm);
  }
  return Math.exp(logarithm);
}

/** The square of the matrix divided by `norm`, which keeps it from overflowing. */
function scaledSquare(matrix, n, norm) {
  const square = new Float64Array(n * n);
  for (let row = 0; row < n; row++) {
    for (let inner = 0; inner < n; inner++) {
      const entry = matrix[row * n + inner] / norm / norm;
      if (entry === 0) continue;
      for (let column = 0; column < n; column++) {
        square[row * n + column] += entry * matrix[inner * n + column];
      }
    }
  }
  return square;
}
