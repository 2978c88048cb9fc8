/* How many of a team's threads to use on a machine that other programs use too.
 *
 * A parallel region waits for every thread, even for one that is off its core. A step of
 * microseconds can then take a whole time slice. So a team keeps an account of the time that it
 * saves, and is halved for a while when that is overdrawn. No result depends on its size. */
#ifndef BASE_TEAM_SIZE_H
#define BASE_TEAM_SIZE_H

typedef struct {
    int now, most;
    double credit;    /* these three are in seconds */
    double hold;      /* how long the next halving lasts */
    double hold_left; /* the stepping time until the team doubles again */
} team_size;

team_size start_team_size(int most);

/* After a loop that took `elapsed`, and whose tasks need `cost` of one core's time. */
void review_team_size(team_size *size, double elapsed, double cost);

#endif
