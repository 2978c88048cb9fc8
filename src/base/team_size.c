#include "base/team_size.h"

#include <math.h>

/* A team on trial may lose a few time slices, which the system needs to spread it over the cores.
 * What it has saved covers the hiccups of an idle machine, but only up to the second number. */
static const double first_credit = 0.012, most_credit = 0.06;
/* The pause between trials is many times what a failed one costs, and short enough to notice that
 * the machine is free. */
static const double shortest_hold = 0.2, longest_hold = 3.2;
/* A large team is rarely efficient, and half of it would be slower still until it is this bad. */
static const double least_efficiency = 0.25;

team_size start_team_size(int most)
{
    return (team_size){.now = most, .most = most, .credit = first_credit, .hold = shortest_hold};
}

static void resize(team_size *size, int threads)
{
    size->now = threads < size->most ? threads : size->most;
    size->credit = first_credit;
    size->hold_left = size->hold;
}

void review_team_size(team_size *size, double elapsed, double cost)
{
    if (size->now > 1)
        size->credit += cost / fmax(1, least_efficiency * size->now) - elapsed;
    size->hold_left -= elapsed;
    if (size->credit < 0) {
        resize(size, (size->now + 1) / 2);
        size->hold = fmin(2 * size->hold, longest_hold);
    } else if (size->now < size->most && size->hold_left < 0) {
        resize(size, 2 * size->now);
    } else if (size->credit > most_credit) {
        size->credit = most_credit;
        size->hold = size->now == size->most ? shortest_hold : size->hold;
    }
}
