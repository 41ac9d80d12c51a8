// A test double of the CUDA driver library: one device of compute capability 8.0 that runs kernels on the CPU.
//
// It is given the real NVRTC's images. It finds their source in Reckon's kernel cache, and compiles that with g++.
#define _GNU_SOURCE
#include <cuda.h>
#include <stdbool.h>
#include <stddef.h>

struct dim3 { unsigned x, y, z; };

// memory.c
bool allocated(const void *address, size_t size);

// module.c
struct CUfunc_st {
  struct CUmod_st *module;
  struct CUfunc_st *next;
  char name[64];
  int parameters, max_threads;
  void (*call)(void **arguments);
  char *shared_start, *shared_end; // of the whole module
};
CUresult prepare(CUfunction f);

// context.c
// enter takes the lock, which ENTER gives back at the end of the scope, and checks the calling thread's context.
CUresult enter(void);
void leave(CUresult *);
#define ENTER __attribute__((cleanup(leave))) CUresult entered = enter(); if (entered) return entered
// refuse says why on standard error, as the driver has only its codes.
CUresult refuse(CUresult code, const char *format, ...);
// A fault of a kernel is reported by the next call that waits for the device, and by every call after that.
extern CUresult pending_fault;
CUresult wait_for_device(void);
