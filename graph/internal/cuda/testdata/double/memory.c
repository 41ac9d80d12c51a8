#include "double.h"
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 256, GUARD = 4096, RECENT = 8 };

// A block is followed by a guard that belongs to no allocation.
static struct block { char *start; size_t size; struct block *next; } *blocks;
static struct block recent[RECENT];
static size_t in_use, transferred;

// double_transferred lets a test see how many bytes have been copied to and from the device.
size_t double_transferred(void) { return transferred; }

static size_t capacity(void) {
  const char *bytes = getenv("RECKON_DOUBLE_BYTES");
  return bytes ? atoll(bytes) : 1 << 29;
}

static bool within(const struct block *b, const char *address, size_t size) {
  return address >= b->start && size <= b->size && (size_t)(address - b->start) <= b->size - size;
}

bool allocated(const void *address, size_t size) {
  static unsigned oldest;
  for (int i = 0; i < RECENT; i++)
    if (within(&recent[i], address, size)) return true;
  for (struct block *b = blocks; b; b = b->next)
    if (within(b, address, size)) return recent[oldest++ % RECENT] = *b, true;
  return false;
}

CUresult cuMemGetInfo(size_t *free, size_t *total) {
  ENTER;
  *total = capacity(), *free = *total - in_use;
  return CUDA_SUCCESS;
}

CUresult cuMemAlloc(CUdeviceptr *address, size_t size) {
  ENTER;
  if (!size) return refuse(CUDA_ERROR_INVALID_VALUE, "an allocation of 0 bytes");
  void *start;
  if (size + in_use > capacity() || posix_memalign(&start, ALIGNMENT, size + GUARD)) return CUDA_ERROR_OUT_OF_MEMORY;
  memset(start, 0xff, size); // NaN in either precision, so that reading it first shows
  struct block *b = malloc(sizeof *b);
  *b = (struct block){start, size, blocks};
  blocks = b, in_use += size, *address = (CUdeviceptr)start;
  return CUDA_SUCCESS;
}

CUresult cuMemFree(CUdeviceptr address) {
  ENTER;
  for (struct block **link = &blocks, *b; (b = *link); link = &b->next) {
    if (b->start != (char *)address) continue;
    *link = b->next, in_use -= b->size;
    memset(recent, 0, sizeof recent);
    free(b->start), free(b);
    return CUDA_SUCCESS;
  }
  return refuse(CUDA_ERROR_INVALID_VALUE, "freeing what is not allocated");
}

static CUresult check(CUdeviceptr address, size_t size) {
  if (allocated((void *)address, size)) return wait_for_device();
  return refuse(CUDA_ERROR_INVALID_VALUE, "a copy of %zu bytes is not within one allocation", size);
}

CUresult cuMemcpyHtoD(CUdeviceptr to, const void *from, size_t size) {
  ENTER;
  CUresult status = check(to, size);
  if (!status) memcpy((void *)to, from, size), transferred += size;
  return status;
}

CUresult cuMemcpyDtoH(void *to, CUdeviceptr from, size_t size) {
  ENTER;
  CUresult status = check(from, size);
  if (!status) memcpy(to, (void *)from, size), transferred += size;
  return status;
}

CUresult cuMemsetD8(CUdeviceptr to, unsigned char value, size_t size) {
  ENTER;
  CUresult status = check(to, size);
  if (!status) memset((void *)to, value, size);
  return status;
}
