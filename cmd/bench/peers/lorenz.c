/* The strong-constraint Lorenz-96 cost and gradient with a hand-derived adjoint: lorenz FOLDER SECONDS.
   Every array has a periodic halo, so that the loops have fixed bounds and no branches. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { N = 40, STEPS = 100, COUNT = 10, HALO = 8, MOST_SAMPLES = 1 << 20 };
#define DT 0.01
#define EACH for (int i = 0; i < N; i++)

typedef struct { _Alignas(64) double before[HALO], at[N], after[HALO]; } Ring;

static Ring stages[STEPS + 1][4];
static double value[STEPS + 1][COUNT], misfit[STEPS + 1][COUNT];
static int place[STEPS + 1][COUNT];

static inline double *inside(Ring *r) { return (double *)r + HALO; }

static inline void wrap(double *x) {
  x[-2] = x[N - 2], x[-1] = x[N - 1], x[N] = x[0], x[N + 1] = x[1];
}

static inline double tendency(const double *x, int i) { return (x[i + 1] - x[i - 2]) * x[i - 1] - x[i] + 8; }

static inline double adjoint(const double *x, const double *g, int i) {
  return g[i - 1] * x[i - 2] + g[i + 1] * (x[i + 2] - x[i - 1]) - g[i + 2] * x[i + 1] - g[i];
}

static void forward(Ring *restrict now, double *restrict next) {
  static const double reach[] = {DT / 2, DT / 2, DT}, weight[] = {DT / 6, DT / 3, DT / 3};
  const double *x = inside(now);
  EACH next[i] = x[i];
  for (int s = 0; s < 3; s++) {
    double *restrict from = inside(now + s), *restrict to = inside(now + s + 1);
    EACH {
      double k = tendency(from, i);
      to[i] = x[i] + reach[s] * k;
      next[i] += weight[s] * k;
    }
    wrap(to);
  }
  EACH next[i] += DT / 6 * tendency(inside(now + 3), i);
  wrap(next);
}

static void backward(Ring *restrict now, double *restrict total) {
  static const double reach[] = {0, DT / 2, DT / 2, DT}, weight[] = {0, DT / 6, DT / 3, DT / 3};
  Ring slopes[2];
  double end[N];
  EACH end[i] = total[i], inside(slopes + 1)[i] = DT / 6 * total[i];
  for (int s = 3; s >= 0; s--) {
    double *restrict g = inside(slopes + s % 2), *restrict earlier = inside(slopes + 1 - s % 2);
    wrap(g);
    EACH {
      double a = adjoint(inside(now + s), g, i);
      total[i] += a;
      earlier[i] = weight[s] * end[i] + reach[s] * a;
    }
  }
}

static __attribute__((noinline)) double evaluate(const double *start, double *gradient) {
  double cost = 0;
  memcpy(inside(stages[0]), start, N * sizeof *start);
  wrap(inside(stages[0]));
  for (int t = 0; t <= STEPS; t++) {
    for (int k = 0; k < COUNT; k++) {
      misfit[t][k] = stages[t][0].at[place[t][k]] - value[t][k];
      cost += misfit[t][k] * misfit[t][k];
    }
    if (t < STEPS) forward(stages[t], inside(stages[t + 1]));
  }
  EACH gradient[i] = 0;
  for (int t = STEPS; t >= 0; t--) {
    if (t < STEPS) backward(stages[t], gradient);
    for (int k = 0; k < COUNT; k++) gradient[place[t][k]] += misfit[t][k];
  }
  return cost / 2;
}

static void transfer(const char *folder, const char *name, const char *mode, void *data, size_t count) {
  char path[4096];
  snprintf(path, sizeof path, "%s/%s.f64", folder, name);
  FILE *file = fopen(path, mode);
  if (!file || (*mode == 'r' ? fread(data, 8, count, file) : fwrite(data, 8, count, file)) != count || fclose(file)) {
    perror(path);
    exit(1);
  }
}

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(int argc, char **argv) {
  static double start[N], index[STEPS + 1][COUNT], answer[N + 1], times[MOST_SAMPLES];
  if (argc < 3) return 2;
  transfer(argv[1], "start", "rb", start, N);
  transfer(argv[1], "index", "rb", index, (STEPS + 1) * COUNT);
  transfer(argv[1], "value", "rb", value, (STEPS + 1) * COUNT);
  for (int t = 0; t <= STEPS; t++)
    for (int k = 0; k < COUNT; k++) place[t][k] = (int)index[t][k];
  int samples = 0;
  for (double end = now() + atof(argv[2]); samples < 3 || (now() < end && samples < MOST_SAMPLES); samples++) {
    double begin = now();
    answer[N] = evaluate(start, answer) / N;
    times[samples] = now() - begin;
  }
  transfer(argv[1], "answer", "wb", answer, N + 1);
  printf("{\"setup\": 0, \"seconds\": [%g", times[0]);
  for (int i = 1; i < samples; i++) printf(", %g", times[i]);
  printf("]}\n");
}
