// Enough of CUDA for kernels.cu. The lanes of a group are fibers, which take turns at each shuffle.
#include <setjmp.h>
#include <stdlib.h>
#include <ucontext.h>

#define __global__
#define __device__ static
#define __launch_bounds__(threads)

static struct { unsigned x; } blockIdx, blockDim, threadIdx;
static jmp_buf scheduler, fibers[LANES];
static bool finished[LANES], started;
static int shuffles[LANES];
static REAL offered[2][LANES];
static void (*body)(void*);
static void* closure;

static void hand_over(int lane) {
  if (!_setjmp(fibers[lane])) _longjmp(scheduler, 1);
}

static REAL __shfl_xor_sync(unsigned mask, REAL value, int step) {
  const int lane = threadIdx.x % LANES, turn = shuffles[lane]++, first = threadIdx.x % 32 - lane;
  if (mask != (unsigned)(((1ull << LANES) - 1) << first)) abort();
  offered[turn % 2][lane] = value;
  hand_over(lane);
  if (shuffles[lane ^ step] <= turn) abort();  // the partner never came, and a GPU would hang
  return offered[turn % 2][lane ^ step];
}

static void fiber(int lane) {
  for (;;) {
    finished[lane] = true;
    hand_over(lane);
    body(closure);
  }
}

static void __attribute__((noinline)) start(int lane) {
  static char stacks[LANES][1 << 16];
  ucontext_t context;
  getcontext(&context);
  context.uc_stack = {stacks[lane], 0, sizeof stacks[lane]};
  makecontext(&context, (void (*)())fiber, 1, lane);
  if (!_setjmp(scheduler)) setcontext(&context);
}

static void __attribute__((noinline)) resume(int lane) {
  if (!_setjmp(scheduler)) _longjmp(fibers[lane], 1);
}

template <typename Kernel> static void run(int blocks, int threads, Kernel kernel) {
  for (int lane = 0; lane < LANES && !started; lane++) start(lane);
  started = true, blockDim.x = threads, closure = &kernel, body = [](void* given) { (*(Kernel*)given)(); };
  // Backwards, since a GPU promises no order.
  for (blockIdx.x = blocks; blockIdx.x--;)
    for (int first = 0; first < threads; first += LANES) {
      for (int lane = 0; lane < LANES; lane++) finished[lane] = false, shuffles[lane] = 0;
      for (bool busy = true; busy;) {
        busy = false;
        for (int lane = 0; lane < LANES; lane++)
          if (!finished[lane]) threadIdx.x = first + lane, resume(lane), busy = true;
      }
    }
}
