/* The machine's limits, as the best of several tries: STREAM's triad in GB/s, counting the line
 * that a store reads first, and fused multiply-adds in Gflop/s.   Usage: machine THREADS */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

enum { LENGTH = 1 << 26, TRIES = 5, CHAINS = 12, REPEATS = 20000000 };

#ifdef __AVX512F__
enum { WIDTH = 8 };
#else
enum { WIDTH = 4 };
#endif
typedef double vector __attribute__((vector_size(WIDTH * sizeof(double))));

static double triad(double *a, const double *b, const double *c)
{
    const double start = omp_get_wtime();
#pragma omp parallel for simd schedule(static)
    for (long i = 0; i < LENGTH; i++)
        a[i] = b[i] + 3 * c[i];
    return 4e-9 * sizeof(double) * LENGTH / (omp_get_wtime() - start);
}

/* These keep the compiler from dropping the work. */
static volatile double factor = 0.999, sink;

static double arithmetic(int threads)
{
    const double start = omp_get_wtime();
#pragma omp parallel
    {
        const vector scale = factor + (vector){0};
        vector chains[CHAINS];
        for (int n = 0; n < CHAINS; n++)
            chains[n] = scale * (double)n;
        for (int repeat = 0; repeat < REPEATS; repeat++)
#pragma GCC unroll 12
            for (int n = 0; n < CHAINS; n++)
                chains[n] = chains[n] * scale + scale;
        double sum = 0;
        for (int n = 0; n < CHAINS; n++)
            for (int lane = 0; lane < WIDTH; lane++)
                sum += chains[n][lane];
#pragma omp atomic write
        sink = sum;
    }
    return 2e-9 * WIDTH * CHAINS * REPEATS * threads / (omp_get_wtime() - start);
}

int main(int argc, char **argv)
{
    const int threads = argc == 2 ? (int)strtol(argv[1], NULL, 10) : 0;
    double *a = threads > 0 ? malloc(3 * sizeof *a * LENGTH) : NULL, bandwidth = 0, peak = 0;
    if (!a)
        return 2;
    double *b = a + LENGTH, *c = b + LENGTH;
    omp_set_num_threads(threads);
#pragma omp parallel for schedule(static)
    for (long i = 0; i < LENGTH; i++)
        a[i] = b[i] = c[i] = 1;
    for (int n = 0; n < TRIES; n++) {
        bandwidth = fmax(bandwidth, triad(a, b, c));
        peak = fmax(peak, arithmetic(threads));
    }
    printf("%.3f %.3f\n", bandwidth, peak);
    free(a);
    return 0;
}
