// The sparse kernels. REAL, LANES, PACKS, SUMS and SQUARES are defined when compiling.
//
// A group of LANES threads takes one chunk of a row's entries, and each lane holds PACKS packs of a block's row. A long
// row's later chunks write to rows of `spill`, and `add_spill` adds those in order, so that a result is repeatable.

constexpr int PER = 16 / sizeof(REAL);
struct alignas(16) Pack { REAL at[PER]; };
struct alignas(16) Chunk { int row, first, last, spilled; };  // `spilled` is -1 for a row's first

__device__ inline long long thread_number() { return blockIdx.x * (long long)blockDim.x + threadIdx.x; }

__device__ inline REAL group_sum(REAL value) {
  const unsigned group = (0xffffffffu >> (32 - LANES)) << (threadIdx.x % 32 / LANES * LANES);
  for (int step = LANES / 2; step; step /= 2) value += __shfl_xor_sync(group, value, step);
  return value;
}

__device__ inline REAL dot(const Pack a, const Pack b) {
  REAL sum = 0;
  for (int c = 0; c < PER; c++) sum += a.at[c] * b.at[c];
  return sum;
}

// With b = fixed[others[e]] and f = x[row] . b, the sum over a row's entries of (y[e] - w[e] f) b, and of b squared.
// `fits` takes f. A null y or x is zero, a null w is one, and a row that is not `active` has no entries.
extern "C" __global__ void __launch_bounds__(128) pull(
    const Chunk* __restrict__ chunks, long long count, long long packs, const int* __restrict__ others,
    const REAL* __restrict__ y, const REAL* __restrict__ w, const Pack* __restrict__ x, const Pack* __restrict__ fixed,
    const bool* __restrict__ active, REAL* __restrict__ fits, Pack* sums, Pack* spilled_sums, Pack* squares,
    Pack* spilled_squares) {
  if (thread_number() / LANES >= count) return;
  const Chunk chunk = chunks[thread_number() / LANES];
  const int lane = threadIdx.x % LANES, last = active && !active[chunk.row] ? chunk.first : chunk.last;
  Pack own[PACKS] = {}, sum[PACKS] = {}, square[PACKS] = {};
#pragma unroll
  for (int p = 0; p < PACKS; p++)
    if (x && p * LANES + lane < packs) own[p] = x[chunk.row * packs + p * LANES + lane];
  int other = chunk.first < last ? others[chunk.first] : 0;
  for (int e = chunk.first; e < last; e++) {
    Pack b[PACKS] = {};
#pragma unroll
    for (int p = 0; p < PACKS; p++)
      if (p * LANES + lane < packs) b[p] = fixed[other * packs + p * LANES + lane];
    if (e + 1 < last) other = others[e + 1];
    REAL weight = y ? y[e] : 0;
    if (x) {
      REAL fit = 0;
#pragma unroll
      for (int p = 0; p < PACKS; p++) fit += dot(own[p], b[p]);
      fit = group_sum(fit);
      if (fits && lane == 0) fits[e] = fit;
      weight -= w ? w[e] * fit : fit;
    }
#pragma unroll
    for (int p = 0; p < PACKS; p++)
      for (int c = 0; c < PER; c++) {
        if (SUMS) sum[p].at[c] += weight * b[p].at[c];
        if (SQUARES) square[p].at[c] += b[p].at[c] * b[p].at[c];
      }
  }
  const long long target = (chunk.spilled < 0 ? chunk.row : chunk.spilled) * packs + lane;
#pragma unroll
  for (int p = 0; p < PACKS; p++)
    if (p * LANES + lane < packs) {
      if (SUMS) (chunk.spilled < 0 ? sums : spilled_sums)[target + p * LANES] = sum[p];
      if (SQUARES) (chunk.spilled < 0 ? squares : spilled_squares)[target + p * LANES] = square[p];
    }
}

// The sum over a row's entries of y[e] vector[others[e]].
extern "C" __global__ void pull_vector(
    const Chunk* __restrict__ chunks, long long count, const int* __restrict__ others, const REAL* __restrict__ y,
    const REAL* __restrict__ vector, REAL* sums, REAL* spilled_sums) {
  if (thread_number() / LANES >= count) return;
  const Chunk chunk = chunks[thread_number() / LANES];
  const int lane = threadIdx.x % LANES;
  REAL sum = 0;
  for (long long e = (long long)chunk.first + lane; e < chunk.last; e += LANES) sum += y[e] * vector[others[e]];
  sum = group_sum(sum);
  if (lane == 0) (chunk.spilled < 0 ? sums[chunk.row] : spilled_sums[chunk.spilled]) = sum;
}

// Row r gets the rows of `spill` from starts[r] to starts[r + 1]. There is a thread for each number.
extern "C" __global__ void add_spill(
    const long long* __restrict__ starts, long long rows, long long width, const REAL* __restrict__ spill, REAL* sums) {
  const long long row = thread_number() / width, column = thread_number() % width;
  if (row >= rows || starts[row] == starts[row + 1]) return;
  REAL sum = sums[thread_number()];
  for (long long at = starts[row]; at < starts[row + 1]; at++) sum += spill[at * width + column];
  sums[thread_number()] = sum;
}

// out[e] = left[rows[e]] . right[columns[e]], for entries in any order. A group takes `run` of them.
extern "C" __global__ void entries(
    const int* __restrict__ rows, const int* __restrict__ columns, long long count, long long run, long long packs,
    const Pack* __restrict__ left, const Pack* __restrict__ right, REAL* __restrict__ out) {
  const long long first = thread_number() / LANES * run;
  const int lane = threadIdx.x % LANES;
  for (long long e = first; e < first + run && e < count; e++) {
    const Pack *a = left + rows[e] * packs, *b = right + columns[e] * packs;
    REAL fit = 0;
#pragma unroll
    for (int p = 0; p < PACKS; p++)
      if (p * LANES + lane < packs) fit += dot(a[p * LANES + lane], b[p * LANES + lane]);
    fit = group_sum(fit);
    if (lane == 0) out[e] = fit;
  }
}
