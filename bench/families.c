#include "bench/bench.h"

#define BGK "bgk-sod"
/* The yardstick's problem. */
#define SMOOTH                                                                                     \
    "boundary.all=periodic|initial.sampling=point|initial.rho=1 + 0.2*sin(2*pi*x)|initial.T=1|"

/* Each state has as many values, 2 MB of them. */
enum { STATE_VALUES = 1 << 18 };

static contestant enter_gas(int members)
{
    char settings[256];
    snprintf(settings, sizeof settings, SMOOTH "parameters.N=%d|grid.nx=%d", members,
             STATE_VALUES / members);
    return enter_solver(1, BGK, settings);
}

static spread scaled(spread s, double factor)
{
    return (spread){factor * s.median, factor * s.lowest, factor * s.highest};
}

static void time_members(FILE *json)
{
    enum { COUNT = 4 };
    static const int members[COUNT] = {16, 48, 256, 1024};
    contestant all[2 * COUNT];
    char what[128];
    for (int n = 0; n < COUNT; n++) {
        snprintf(what, sizeof what, "bgk_yardstick %d %d 40", members[n],
                 STATE_VALUES / members[n]);
        all[n] = enter_gas(members[n]);
        all[COUNT + n] = enter_program(what);
    }
    hold_contest(all, 2 * COUNT, MAX_ROUNDS);
    for (int n = 0; n < COUNT; n++) {
        snprintf(what, sizeof what, "BGK with %d members: ns per member, cell and step",
                 members[n]);
        judge(json, what, scaled(time_of(&all[n]), 1.0 / members[n]), NO_TARGET, 0);
        snprintf(what, sizeof what, "BGK with %d members: time over the yardstick's", members[n]);
        judge(json, what, ratio_of(&all[n], &all[COUNT + n]), AT_MOST, 1.5);
    }
    judge(json, "BGK: time per member and cell with 256 members over 16",
          scaled(ratio_of(&all[2], &all[0]), 16.0 / 256), AT_MOST, 1.5);
}

/* BGK with each member typed as a variable of its own. */
static void write_plain_gas(const char *path, int members)
{
    static const char *const moments[] = {"rho", "m", "P"};
    FILE *file = fopen(path, "w");
    if (!file)
        give_up(path, "cannot write");
    const double width = 10.0 / members, first = -width * (members - 1) / 2;
    fputs("[model]\ntau = 1e-2\n[grid]\nnx = 100\n[time]\nend = 0.1\n[definitions]\n", file);
    for (int power = 0; power < 3; power++) {
        fprintf(file, "%s = 0", moments[power]);
        for (int k = 0; k < members; k++)
            fprintf(file, " + (%g)*f%d", width * pow(first + width * k, power), k);
        fputs("\n", file);
    }
    fputs("u = m/rho\nT = P/rho - u^2\n[equations]\n", file);
    for (int k = 0; k < members; k++)
        fprintf(file,
                "dt(f%d) + (%g)*dx(f%d) = (rho/sqrt(2*pi*T)*exp(-(%g - u)^2/(2*T)) - f%d)/tau\n", k,
                first + width * k, k, first + width * k, k);
    fputs("[initial]\n", file);
    for (int k = 0; k < members; k++)
        fprintf(file, "f%d = %g\n", k, exp(-pow(first + width * k, 2) / 2) / sqrt(2 * M_PI));
    if (fclose(file) != 0)
        give_up(path, "cannot write");
}

static void time_compiling(FILE *json)
{
    const char *plain = BUILD_FOLDER "/bench/plain-gas.ini";
    const start_times family = time_starts(BGK, "parameters.N=1024");
    judge(json, "BGK: seconds to start with an empty cache", family.first, AT_MOST, 8);
    judge(json, "BGK: then with 1024 members, over that", family.ratio, NO_TARGET, 0);
    write_plain_gas(plain, RFV_MAX_VARIABLES);
    judge(json, "BGK as 16 plain variables: seconds to start with an empty cache",
          time_starts(plain, "grid.nx=50").first, AT_MOST, 20);
}

void time_families(FILE *json)
{
    time_members(json);
    duel(json, "D2Q9 with hancock: time as a family over plain variables",
         enter_solver(1, "d2q9-family", "grid.nx=256"),
         enter_solver(1, "d2q9-taylor-green", "grid.nx=256|scheme.name=hancock"), NO_TARGET, 0);
    time_compiling(json);
    const double state = 256.0 * 200000 * sizeof(double),
                 peak = peak_memory(BGK, SMOOTH "parameters.N=256|grid.nx=200000|time.end=2e-6"),
                 copies = (peak - 50e6) / state;
    judge(json, "BGK with output: peak memory less 50 MB, in copies of the state",
          (spread){copies, copies, copies}, AT_MOST, 3);
}
