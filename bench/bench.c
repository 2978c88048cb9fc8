/* `make bench`, run from the project's root. */
#include "bench/contest.h"

#include <stdio.h>

int main(void)
{
    const char *grid = "grid.nx=1024|grid.ny=1024";
    const double state = 3.0 * 1024 * 1024 * sizeof(double);
    const double memory =
        peak_memory("jin-xin-2d-smooth", "grid.nx=1024|grid.ny=1024|time.end=0.01");
    contestant all[] = {enter_program("yardstick", "yardstick 1024 20 2>/dev/null"),
                        enter_solver("one thread", 1, "jin-xin-2d-smooth", grid),
                        enter_solver("two threads", 2, "jin-xin-2d-smooth", grid)};
    hold_contest(all, 3, MAX_ROUNDS);
    puts("2D Jin-Xin, 1024 x 1024, CS-EBT2, minmod");
    for (int n = 0; n < 3; n++)
        printf("  %-12s %6.2f ns per cell per step\n", all[n].name, time_of(&all[n]).median);
    printf("time over the yardstick's  %.2f\n", ratio_of(&all[1], &all[0]).median);
    printf("speed-up on two threads    %.2f\n", ratio_of(&all[1], &all[2]).median);
    printf("peak memory                %.0f MB, with a state of %.0f MB\n", memory / 1e6,
           state / 1e6);
    return 0;
}
