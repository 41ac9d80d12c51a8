// Lets a C++ compiler build CUDA C for the double of the driver. It has only what the kernels use.

#define __global__
#define __device__
#define __launch_bounds__(threads)
// One block runs at a time, so static memory serves as shared memory. The section lets the double find it.
#define __shared__ static __attribute__((section("shared_memory")))

extern "C" {
struct dim3 { unsigned x, y, z; };
extern __attribute__((visibility("default"))) dim3 threadIdx, blockIdx, blockDim, gridDim;
void double_barrier(int line);
extern __attribute__((weak, visibility("hidden"))) char __start_shared_memory[], __stop_shared_memory[];
char *shared_bounds[2] = {__start_shared_memory, __stop_shared_memory};

#define UNARY(name, single) double name(double) noexcept; float single(float) noexcept;
#define BINARY(name, single) double name(double, double) noexcept; float single(float, float) noexcept;
UNARY(fabs, fabsf) UNARY(sqrt, sqrtf) UNARY(floor, floorf) UNARY(ceil, ceilf) UNARY(rint, rintf) UNARY(exp, expf)
UNARY(tanh, tanhf) UNARY(erf, erff) UNARY(erfc, erfcf) UNARY(cbrt, cbrtf) UNARY(expm1, expm1f) UNARY(log, logf)
UNARY(log1p, log1pf) UNARY(sin, sinf) UNARY(cos, cosf) UNARY(tan, tanf) UNARY(asin, asinf) UNARY(acos, acosf)
UNARY(atan, atanf) UNARY(sinh, sinhf) UNARY(cosh, coshf) BINARY(pow, powf) BINARY(fmod, fmodf) BINARY(atan2, atan2f)
}

#define __syncthreads() double_barrier(__LINE__)

static inline double __longlong_as_double(long long bits) { return __builtin_bit_cast(double, bits); }

#define UNFUSED(name, op) \
  static inline double __d##name##_rn(double a, double b) { return a op b; } \
  static inline float __f##name##_rn(float a, float b) { return a op b; }
UNFUSED(add, +) UNFUSED(sub, -) UNFUSED(mul, *)

// Argument reads a parameter as whatever type the kernel declares.
struct Argument {
  void *address;
  template <class T> __attribute__((no_sanitize("kernel-address"))) operator T() const { return *(T *)address; }
};
