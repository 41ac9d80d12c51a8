// Runs the threads of a block as fibres, each until its next barrier, and checks what they do.
#undef _FORTIFY_SOURCE // it forbids a longjmp to another stack
#include "double.h"
#include <setjmp.h>
#include <stdint.h>
#include <string.h>
#include <ucontext.h>

enum { MAX_THREADS = 1024, STACK = 128 << 10, MAX_SHARED = 48 << 10, MAX_ARGUMENTS = 4096, FINISHED = -1 };

struct dim3 threadIdx, blockIdx, blockDim, gridDim;

static struct fibre { jmp_buf resume; bool started; int waits_at; } fibres[MAX_THREADS], *current;
static _Alignas(16) char stacks[MAX_THREADS][STACK];
static jmp_buf scheduler;
static CUfunction kernel;
static void **arguments;

static void yield(int waits_at) {
  current->waits_at = waits_at;
  if (!_setjmp(current->resume)) _longjmp(scheduler, 1);
}

static void fault(CUresult code, const char *what) {
  pending_fault = refuse(code, "%s in %s, block %u, thread %u", what, kernel->name, blockIdx.x, threadIdx.x);
  current->started = false;
  _longjmp(scheduler, 1);
}

void double_barrier(int line) { yield(line); }

static void check(char *address, size_t size) {
  char *stack = stacks[current - fibres];
  if ((address >= stack && address < stack + STACK) || (address >= kernel->shared_start && address < kernel->shared_end)) return;
  if (address == (char *)&threadIdx || address == (char *)&blockIdx || address == (char *)&blockDim || address == (char *)&gridDim) return;
  if (!allocated(address, size)) fault(CUDA_ERROR_ILLEGAL_ADDRESS, "an access outside all allocations");
  if ((uintptr_t)address % size) fault(CUDA_ERROR_MISALIGNED_ADDRESS, "a misaligned access");
}

#define CHECKS(size)                                                      \
  void __asan_load##size##_noabort(char *address) { check(address, size); } \
  void __asan_store##size##_noabort(char *address) { check(address, size); }
CHECKS(1) CHECKS(2) CHECKS(4) CHECKS(8) CHECKS(16)
void __asan_loadN_noabort(char *address, size_t size) { check(address, 1), check(address + size - 1, 1); }
void __asan_storeN_noabort(char *address, size_t size) { __asan_loadN_noabort(address, size); }
void __ubsan_handle_out_of_bounds(void) { fault(CUDA_ERROR_ILLEGAL_ADDRESS, "an index outside a shared or local array"); }
#define OVERFLOW(op) void __ubsan_handle_##op##_overflow(void) { fault(CUDA_ERROR_ASSERT, "an integer overflow"); }
OVERFLOW(add) OVERFLOW(sub) OVERFLOW(mul) OVERFLOW(negate) OVERFLOW(divrem)

static void work(void) {
  for (;;) kernel->call(arguments), yield(FINISHED);
}

static void resume(unsigned thread) {
  current = &fibres[thread], threadIdx.x = thread;
  if (_setjmp(scheduler)) return;
  if (current->started) _longjmp(current->resume, 1);
  ucontext_t context;
  getcontext(&context);
  context.uc_stack = (stack_t){.ss_sp = stacks[current - fibres], .ss_size = STACK};
  makecontext(&context, work, 0);
  current->started = true;
  setcontext(&context);
}

// run_block takes the threads in opposite orders in turn, so that a missing barrier changes the result.
static void run_block(void) {
  static bool backwards;
  backwards = !backwards;
  if (kernel->shared_start) memset(kernel->shared_start, 0xff, kernel->shared_end - kernel->shared_start);
  do {
    for (unsigned i = 0; i < blockDim.x && !pending_fault; i++) resume(backwards ? blockDim.x - 1 - i : i);
    for (unsigned i = 0; i < blockDim.x && !pending_fault; i++)
      if (fibres[i].waits_at != fibres[0].waits_at)
        pending_fault = refuse(CUDA_ERROR_LAUNCH_FAILED, "the threads of %s do not reach the same barrier", kernel->name);
  } while (fibres[0].waits_at != FINISHED && !pending_fault);
  for (unsigned i = 0; i < MAX_THREADS && pending_fault; i++) fibres[i].started = false;
}

// NVRTC has already refused more static shared memory than a block may have.
CUresult cuLaunchKernel(CUfunction f, unsigned grid_x, unsigned grid_y, unsigned grid_z, unsigned block_x, unsigned block_y,
                        unsigned block_z, unsigned shared, CUstream stream, void **parameters, void **extra) {
  ENTER;
  if (!f || stream) return refuse(CUDA_ERROR_INVALID_HANDLE, "that is not a kernel and the default stream");
  unsigned long long threads = 1ULL * block_x * block_y * block_z;
  if (!grid_x || grid_x > INT32_MAX || !grid_y || grid_y > 65535 || !grid_z || grid_z > 65535)
    return refuse(CUDA_ERROR_INVALID_VALUE, "a grid of %u x %u x %u blocks", grid_x, grid_y, grid_z);
  if (!threads || threads > (unsigned)f->max_threads || block_z > 64) return refuse(CUDA_ERROR_INVALID_VALUE, "a block of %llu threads", threads);
  if (shared > MAX_SHARED) return refuse(CUDA_ERROR_INVALID_VALUE, "%u bytes of shared memory", shared);
  if (8 * f->parameters > MAX_ARGUMENTS || (f->parameters && !parameters)) return refuse(CUDA_ERROR_INVALID_VALUE, "%d arguments", f->parameters);
  if (grid_y * grid_z > 1 || threads > block_x || shared || extra) return refuse(CUDA_ERROR_NOT_SUPPORTED, "the double runs only plain launches in one dimension");
  CUresult status = prepare(f);
  if (status) return status;
  kernel = f, arguments = parameters, gridDim = (struct dim3){grid_x, 1, 1}, blockDim = (struct dim3){block_x, 1, 1};
  for (blockIdx.x = 0; blockIdx.x < grid_x && !pending_fault; blockIdx.x++) run_block();
  return CUDA_SUCCESS;
}
