#include "bench/bench.h"

/* Shallow water over a wavy bed, wet everywhere. */
#define WET "initial.sampling=point|boundary.all=periodic|initial.h=1 + 0.1*sin(2*pi*x)|"
#define NO_DRY "equations.dry=|equations.positive=h|"
#define NO_LEVELS NO_DRY "equations.reconstruct=|"

typedef struct {
    const char *name, *shipped, *settings, *flat;
} water;

static const water waters[] = {
    {"1D", "data/verify/shore.ini", WET "fields.b=0.1*sin(2*pi*x)|initial.q=0.1|grid.nx=100000|",
     NO_LEVELS "equations.dt(q) + dx(q*u + g*h^2/2) = 0|fields.b=|"},
    {"2D", "thacker-bowl", WET "fields.b=0.1*sin(pi*x)*sin(pi*y)|grid.nx=512|",
     NO_LEVELS "equations.dt(qx) + dx(qx*u + g*h^2/2) + dy(qx*v) = 0|"
               "equations.dt(qy) + dx(qy*u) + dy(qy*v + g*h^2/2) = 0|fields.b=|"}};

static contestant enter_water(const water *w, const char *removed, const char *scheme)
{
    char settings[1024];
    snprintf(settings, sizeof settings, "%s%sscheme.name=%s", w->settings, removed, scheme);
    return enter_solver(1, w->shipped, settings);
}

static void time_additions(FILE *json, const water *w, const char *scheme)
{
    static const char *const additions[][2] = {
        {"a bed's product", NO_LEVELS}, {"that and reconstruct", NO_DRY}, {"those and dry", ""}};
    for (size_t n = 0; n < sizeof additions / sizeof *additions; n++) {
        char what[128];
        snprintf(what, sizeof what, "%s water, %s: time with %s", w->name, scheme, additions[n][0]);
        duel(json, what, enter_water(w, additions[n][1], scheme), enter_water(w, w->flat, scheme),
             *additions[n][1] ? NO_TARGET : AT_MOST, 2);
    }
}

#define GRAINS                                                                                     \
    "grid.nx=100000|boundary.all=periodic|parameters.th=0.3|initial.h=20 + 5*sin(pi*x/50)|"        \
    "scheme.name=hancock"

void time_paths(FILE *json)
{
    for (const water *w = waters; w < waters + sizeof waters / sizeof *waters; w++) {
        time_additions(json, w, "hancock");
        time_additions(json, w, "imex-rk2");
    }
    duel(json, "grains that slide and stick: time with dry friction over none",
         enter_solver(1, "data/verify/pile.ini", GRAINS),
         enter_solver(1, "data/verify/pile.ini",
                      GRAINS "|equations.stiff=|equations.dt(q) + dx(q*u + g*cos(th)*h^2/2) = "
                             "g*h*sin(th)"),
         AT_MOST, 3);
}
