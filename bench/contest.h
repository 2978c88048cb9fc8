/* Timing by interleaved runs. The same program's speed can vary twofold from minute to minute, so
 * only ratios within one contest mean anything. */
#ifndef BENCH_CONTEST_H
#define BENCH_CONTEST_H

#include <relaxfv/relaxfv.h>

enum { MAX_ROUNDS = 15 };

/* Either a solver, or another program that prints its ns per cell per step. */
typedef struct {
    rfv_solver *solver;
    int threads; /* that the solver uses */
    int rounds;
    char command[256];
    double samples[MAX_ROUNDS]; /* ns per cell per step */
    double error;               /* a program's second number, or NaN */
} contestant;

typedef struct {
    double median, lowest, highest;
} spread;

_Noreturn void give_up(const char *what, const char *why);

/* `settings` are overrides of a shipped case, or the path of a model file, separated by '|'. */
rfv_solver *make_solver(int threads, const char *shipped, const char *settings);
contestant enter_solver(int threads, const char *shipped, const char *settings);
/* The program lies beside this one. */
contestant enter_program(const char *command);

/* Gives each contestant one turn in each round, then frees their solvers. */
void hold_contest(contestant *all, int count, int rounds);

spread time_of(const contestant *c);
/* Of a's time over b's, round by round. */
spread ratio_of(const contestant *a, const contestant *b);

#endif
