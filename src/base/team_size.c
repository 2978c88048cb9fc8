#include "base/team_size.h"

#include <math.h>

/* A team's *credit* is the seconds that it may lose before it is halved. A new team gets a few time
 * slices, which the system needs to spread it over the cores. Time that it saves adds to the
 * credit, up to most_credit, which covers the brief stalls of an idle machine. */
static const double first_credit = 0.012, most_credit = 0.06;
/* The seconds between two trials of a larger team. That is many times what a failed trial costs,
 * and short enough to notice when the machine is free again. */
static const double shortest_hold = 0.2, longest_hold = 3.2;
/* A team loses credit only below this efficiency. Above it, half the team would be slower still. */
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
