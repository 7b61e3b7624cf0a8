// Fermiac's uniform, normal and Metropolis algorithms in C, to show how far WebAssembly is from native code.
// Usage: baseline uniform|normal|metropolis UNITS. It prints the milliseconds of each call, as JSON.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { LAYERS = 1024, CHAINS = 4, BLOCK = 512, ROW = 3, CALLS = 300 };

// xoshiro256++ (Blackman and Vigna, 2021).
typedef struct {
  uint64_t a, b, c, d;
} Rng;

static inline uint64_t rotate(uint64_t x, int bits) { return x << bits | x >> (64 - bits); }

static inline uint64_t next_word(Rng *rng) {
  Rng old = *rng;
  uint64_t c = old.c ^ old.a, d = old.d ^ old.b;
  *rng = (Rng){old.a ^ d, old.b ^ c, c ^ old.b << 17, rotate(d, 45)};
  return rotate(old.a + old.d, 23) + old.a;
}

static inline double next_uniform(Rng *rng) { return (int64_t)(next_word(rng) >> 11) * 0x1p-53; }

// Ziggurats (Marsaglia and Tsang, 2000). A layer's core lies wholly under the curve.
typedef struct {
  struct {
    double width, core;
  } layers[LAYERS];
  double floors[LAYERS + 1];
} Ziggurat;

static Ziggurat bell, peak;
static const double BELL_TAIL = 4.038849846109504, BELL_AREA = 0.001226324646353088;
static const double PEAK_TAIL = 9.256164544265543, PEAK_AREA = 0.0009796789906620208;

static void build(Ziggurat *ziggurat, double core, double area, int power) {
  double height = exp(-pow(core, power) / power);
  ziggurat->layers[0].width = area / height * 0x1p-52;
  ziggurat->layers[0].core = core;
  for (int layer = 1; layer < LAYERS; layer++) {
    ziggurat->floors[layer] = height;
    ziggurat->layers[layer].width = core * 0x1p-52;
    height += area / core;
    core = layer < LAYERS - 1 ? pow(-power * log(height), 1.0 / power) : 0;
    ziggurat->layers[layer].core = core;
  }
  ziggurat->floors[LAYERS] = 1;
}

static inline double normal_tail(Rng *rng) {
  double excess;
  do excess = -log1p(-next_uniform(rng)) / BELL_TAIL;
  while (-2 * log1p(-next_uniform(rng)) < excess * excess);
  return BELL_TAIL + excess;
}

// A standard normal from `bell`, or a Laplace draw from `peak`.
static inline __attribute__((always_inline)) double draw(Rng *rng, const Ziggurat *ziggurat) {
  for (;;) {
    uint64_t word = next_word(rng);
    int layer = word & (LAYERS - 1);
    double x = ((int64_t)word >> 11) * ziggurat->layers[layer].width;
    if (__builtin_expect(fabs(x) < ziggurat->layers[layer].core, 1)) return x;
    if (layer == 0) return copysign(ziggurat == &bell ? normal_tail(rng) : PEAK_TAIL - log1p(-next_uniform(rng)), x);
    const double *floors = ziggurat->floors + layer;
    double height = floors[0] + next_uniform(rng) * (floors[1] - floors[0]);
    if (height < exp(ziggurat == &bell ? -0.5 * x * x : -fabs(x))) return x;
  }
}

static Rng stream = {0x910a2dec89025cc1, 0xbeeb8da1658eec67, 0xf893a2eefb32555e, 0x71c18690ee42c90b};

static void fill_uniform(double *out, int count) {
  Rng rng = stream;
  for (int i = 0; i < count; i++) out[i] = next_uniform(&rng);
  stream = rng;
}

static void fill_normal(double *out, int count) {
  Rng rng = stream;
  for (int i = 0; i < count; i++) out[i] = draw(&rng, &bell);
  stream = rng;
}

static void fill_log_uniform(double *out, int count) {
  Rng rng = stream;
  for (int i = 0; i < count; i++) out[i] = -fabs(draw(&rng, &peak));
  stream = rng;
}

// A normal with mean (4, 4), variances 1 and correlation 0.8, which the compiler is free to inline.
static inline double log_density(double x, double y) {
  double dx = x - 4, dy = y - 4;
  return -(dx * dx - 1.6 * dx * dy + dy * dy) * (1 / 0.72);
}

typedef double Lanes __attribute__((vector_size(8 * CHAINS)));
typedef int64_t Mask __attribute__((vector_size(8 * CHAINS)));

static inline Lanes choose(Mask mask, Lanes yes, Lanes no) { return (Lanes)((mask & (Mask)yes) | (~mask & (Mask)no)); }

// Four chains with unit steps: noise in blocks, then an accept loop with no branch. A row is x, y and the log density.
static void metropolis(double *rows, int steps) {
  int length = steps / CHAINS;
  static double noise[CHAINS][2 * BLOCK], thresholds[CHAINS][BLOCK];
  Lanes x = {4, 4, 4, 4}, y = x, current = {0};
  for (int first = 0; first < length; first += BLOCK) {
    int count = length - first < BLOCK ? length - first : BLOCK;
    for (int chain = 0; chain < CHAINS; chain++) {
      fill_normal(noise[chain], 2 * count);
      fill_log_uniform(thresholds[chain], count);
    }
    for (int i = 0; i < count; i++) {
      Lanes next_x, next_y, next, threshold;
      for (int chain = 0; chain < CHAINS; chain++) {
        next_x[chain] = x[chain] + noise[chain][2 * i];
        next_y[chain] = y[chain] + noise[chain][2 * i + 1];
        next[chain] = log_density(next_x[chain], next_y[chain]);
        threshold[chain] = thresholds[chain][i];
      }
      Mask accept = threshold < next - current;
      x = choose(accept, next_x, x);
      y = choose(accept, next_y, y);
      current = choose(accept, next, current);
      for (int chain = 0; chain < CHAINS; chain++) {
        double *row = rows + ROW * (chain * length + first + i);
        row[0] = x[chain];
        row[1] = y[chain];
        row[2] = current[chain];
      }
    }
  }
}

static const struct {
  const char *name;
  void (*run)(double *, int);
  int stride;
  double mean_square;
} KERNELS[] = {{"uniform", fill_uniform, 1, 1.0 / 3}, {"normal", fill_normal, 1, 1}, {"metropolis", metropolis, ROW, 17}};

static double milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return 1e3 * now.tv_sec + 1e-6 * now.tv_nsec;
}

int main(int argc, char **argv) {
  build(&bell, BELL_TAIL, BELL_AREA, 2);
  build(&peak, PEAK_TAIL, PEAK_AREA, 1);
  for (size_t k = 0; argc == 3 && k < sizeof KERNELS / sizeof *KERNELS; k++) {
    if (strcmp(argv[1], KERNELS[k].name) != 0) continue;
    int units = atoi(argv[2]);
    double *out = calloc((size_t)units * ROW, sizeof *out), squares = 0;
    for (int call = 0; call < CALLS; call++) {
      double start = milliseconds();
      KERNELS[k].run(out, units);
      printf("%c%.6f", call ? ',' : '[', milliseconds() - start);
      for (int i = 0; i < units; i++) squares += out[i * KERNELS[k].stride] * out[i * KERNELS[k].stride];
    }
    puts("]");
    // A baseline that drew the wrong law would not be doing the same work.
    return fabs(squares / CALLS / units / KERNELS[k].mean_square - 1) > 0.005;
  }
  fputs("Usage: baseline uniform|normal|metropolis UNITS\n", stderr);
  return 2;
}
