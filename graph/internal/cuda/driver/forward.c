//go:build linux && (cuda || reckoncuda) && cgo

#include <cuda.h>
#include <dlfcn.h>
#include <stddef.h>

#define HIDDEN __attribute__((visibility("hidden")))

// cuda.h renames many functions, as in cuMemAlloc_v2, so a name expands before it becomes text.
#define TEXT(name) #name

// A jump leaves the arguments as they are, whatever their types.
#if defined(__x86_64__)
#define JUMP(slot) "jmp *" slot "(%rip)"
#elif defined(__aarch64__)
#define JUMP(slot) "adrp x16, " slot "\nldr x16, [x16, #:lo12:" slot "]\nbr x16"
#else
#error "the CUDA back end needs amd64 or arm64"
#endif

static CUresult not_loaded(void) { return CUDA_ERROR_NOT_INITIALIZED; }

#define DEFINE(slot, name)                                                                         \
  HIDDEN __attribute__((used)) void *slot = (void *)not_loaded;                                    \
  __asm__(".pushsection .text\n.balign 4\n.globl " name "\n.hidden " name "\n.type " name ", %function\n" \
          name ":\n" JUMP(#slot) "\n.popsection");
#define F(name) DEFINE(reckon_##name, TEXT(name))
#include "functions.h"
#undef F

// Package cu calls this at start-up. The driver's own cuInit waits for reckon_load_driver.
HIDDEN CUresult cuInit(unsigned flags) { return CUDA_SUCCESS; }

// reckon_load_driver returns why there is no library, or NULL and the result of its cuInit.
const char *reckon_load_driver(int *status) {
  void *library = dlopen("libcuda.so.1", RTLD_NOW | RTLD_LOCAL), *found;
  if (!library || !(found = dlsym(library, "cuInit"))) return dlerror();
  *status = ((CUresult(*)(unsigned))found)(0);
#define F(name) if ((found = dlsym(library, TEXT(name)))) reckon_##name = found;
#include "functions.h"
  return NULL;
}
