#include "double.h"
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

CUresult pending_fault;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct CUctx_st { bool retained; } primary;
static bool initialised;
static CUresult lasting_fault;
static __thread int pushed; // how often the primary context is on this thread's stack

CUresult refuse(CUresult code, const char *format, ...) {
  va_list args;
  va_start(args, format);
  fputs("driver double: ", stderr), vfprintf(stderr, format, args), fputc('\n', stderr);
  va_end(args);
  return code;
}

CUresult enter(void) {
  pthread_mutex_lock(&lock);
  if (!initialised) return CUDA_ERROR_NOT_INITIALIZED;
  return pushed ? lasting_fault : refuse(CUDA_ERROR_INVALID_CONTEXT, "no context is current on this thread");
}

void leave(CUresult *unused) { pthread_mutex_unlock(&lock); }

CUresult wait_for_device(void) { return lasting_fault = pending_fault; }

// double_recover forgets a fault, which a real context never does.
void double_recover(void) { pending_fault = lasting_fault = CUDA_SUCCESS; }

CUresult cuInit(unsigned flags) {
  const char *visible = getenv("CUDA_VISIBLE_DEVICES");
  if (flags) return CUDA_ERROR_INVALID_VALUE;
  if (visible && *visible != '0') return CUDA_ERROR_NO_DEVICE;
  initialised = true;
  return CUDA_SUCCESS;
}

static CUresult check(CUdevice device) {
  return !initialised ? CUDA_ERROR_NOT_INITIALIZED : device ? CUDA_ERROR_INVALID_DEVICE : CUDA_SUCCESS;
}

CUresult cuDriverGetVersion(int *version) { return *version = CUDA_VERSION, CUDA_SUCCESS; }
CUresult cuDeviceGet(CUdevice *device, int ordinal) { return check(*device = ordinal); }
CUresult cuDeviceGetName(char *name, int size, CUdevice device) { return snprintf(name, size, "the test double"), check(device); }

CUresult cuDeviceGetAttribute(int *value, CUdevice_attribute attribute, CUdevice device) {
  switch (attribute) {
  case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR: return *value = 8, check(device);
  case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR: return *value = 0, check(device);
  default: return CUDA_ERROR_INVALID_VALUE;
  }
}

CUresult cuDevicePrimaryCtxRetain(CUcontext *context, CUdevice device) {
  if (check(device)) return check(device);
  primary.retained = true, *context = &primary;
  return CUDA_SUCCESS;
}

CUresult cuCtxPushCurrent(CUcontext context) {
  if (context != &primary || !primary.retained) return refuse(CUDA_ERROR_INVALID_CONTEXT, "that is not a context");
  return pushed++, CUDA_SUCCESS;
}

CUresult cuCtxPopCurrent(CUcontext *context) {
  if (!pushed) return refuse(CUDA_ERROR_INVALID_CONTEXT, "this thread has no context to pop");
  if (context) *context = &primary;
  return pushed--, CUDA_SUCCESS;
}

CUresult cuCtxSynchronize(void) {
  ENTER;
  return wait_for_device();
}

// NVRTC asks any driver that it finds for a private interface, and works without it.
CUresult cuGetExportTable(const void **table, const CUuuid *id) { return CUDA_ERROR_NOT_SUPPORTED; }
