/* No run is lost: signals, kills, full disks, damage. */
#include "support.h"

#include <signal.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* Small records, with inflow and guarded steps; and large ones, written in the background. */
static const char *const runs[] = {
    "euler-heat-riemann grid.nx=2500 boundary.left=fixed 'boundary.left.m=sin(9*t)/3' "
    "'initial.w=x<0.2?30:rho' scheme.name=imex-rk2 time.end=0.1 output.every=0.0013",
    "jin-xin-2d-offset grid.nx=160 grid.ny=150 initial.sampling=point boundary.all=transmissive "
    "model.tau=0.02 time.end=0.5 output.every=0.03"};

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Returns whether the kill came before the run's end. */
static bool run_and_kill(const char *run, int threads, double delay)
{
    const char *command = str("cd %s && OMP_NUM_THREADS=%d exec " PROGRAM
                              " run %s -o broken.nc --resume >/dev/null 2>&1",
                              scratch(""), threads, run);
    const pid_t child = fork();
    if (child == 0) {
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    usleep((useconds_t)(1e6 * delay));
    kill(child, SIGKILL);
    int status = 0;
    waitpid(child, &status, 0);
    cr_assert(WIFSIGNALED(status) || WEXITSTATUS(status) == 0, "a resumed run failed");
    return WIFSIGNALED(status);
}

Test(resume, kills_at_random_moments_change_no_bit)
{
    const char *wanted = getenv("KILLS");
    uint64_t seed = 7;
    for (int n = 0; n < COUNT(runs); n++) {
        const double start = seconds_now();
        cr_assert_eq(shell("$R run %s -o whole.nc", runs[n]).status, 0);
        const double duration = seconds_now() - start;
        for (int kills = 0, tries = 0; kills < (wanted ? atoi(wanted) : 8) / COUNT(runs); tries++) {
            cr_assert_lt(tries, 2000);
            unlink(scratch("broken.nc"));
            if (!run_and_kill(runs[n], 1 + tries % 3, duration * random_unit(&seed)))
                continue;
            kills++;
            const outcome resumed = shell(
                "OMP_NUM_THREADS=%d $R run %s -o broken.nc --resume && cmp whole.nc broken.nc",
                1 + kills % 2, runs[n]);
            cr_assert_eq(resumed.status, 0, "%s%s", resumed.err, resumed.out);
            cr_assert_null(strstr(resumed.err, "damaged"), "%s", resumed.err);
        }
    }
}

static bool stop_at_a_third(void *context, double fraction)
{
    return fraction < 1. / 3;
}

Test(resume, a_stop_between_output_times_leaves_no_trace)
{
    EACH (scheme, all_schemes) {
        const char *settings = str(
            "scheme.name=%s|boundary.all=fixed|grid.nx=60|output.every=0.4|time.end=2", *scheme);
        for (int part = 0; part < 3; part++) {
            rfv_solver *solver = make_solver("broadwell-riemann", settings);
            rfv_output *output = NULL;
            cr_assert_eq(rfv_output_resume(scratch(str("%s.nc", *scheme)), solver, &output, NULL),
                         RFV_OK);
            rfv_solver_watch(solver, part < 2 ? stop_at_a_third : NULL, NULL);
            cr_assert_eq(rfv_solver_run(solver, output, NULL), part < 2 ? RFV_CANCELLED : RFV_OK);
            cr_assert_eq(rfv_output_close(output, NULL), RFV_OK);
            rfv_solver_destroy(solver);
        }
        cr_assert_eq(shell("$R run broadwell-riemann $(echo '%s' | tr '|' ' ') -o whole.nc && cmp "
                           "whole.nc %s.nc",
                           settings, *scheme)
                         .status,
                     0, "%s", *scheme);
    }
}

Test(resume, a_signal_saves_the_run_and_a_second_run_is_kept_out)
{
    const char *const signals[] = {"INT", "TERM", "HUP", "USR1", "USR2", "XCPU", NULL},
                      *run =
                          "env --default-signal=HUP $R run jin-xin-smooth time.end=1e6 -o out.nc";
    EACH (name, signals) {
        const outcome result = shell("rm -f out.nc; %s & while ! test -e out.nc; do sleep 0.05; "
                                     "done; %s --resume; %s; kill -%s $!; wait $!",
                                     run, run, run, *name);
        cr_assert_eq(result.status, 3);
        assert_contains(strstr(result.err, "another run is writing it") + 1,
                        "another run is writing it");
        assert_contains(result.err, "repeat the command with --resume");
        size_t count = 0;
        cr_assert(read_variable(scratch("out.nc"), "time", &count)[1] > 0 && count == 2);
    }
}

Test(resume, a_hangup_stays_ignored_under_nohup)
{
    const outcome result =
        shell("nohup $R run jin-xin-smooth time.end=1e6 -o out.nc & while ! test -e out.nc; do "
              "sleep 0.05; done; grep SigIgn /proc/$!/status; kill $!; wait $!");
    cr_assert_eq(result.status, 3);
    cr_assert(strtoull(result.out + strlen("SigIgn:"), NULL, 16) >> (SIGHUP - 1) & 1, "%s",
              result.out);
}

Test(resume, goes_on_to_a_later_end)
{
    const char *run = "$R run shallow-water-pulse output.every=0.1";
    const outcome result = shell("%s time.end=0.2 -o parts.nc && %s -o parts.nc --resume && %s -o "
                                 "parts.nc --resume && %s -o whole.nc && cmp parts.nc whole.nc",
                                 run, run, run, run);
    cr_assert_eq(result.status, 0, "%s%s", result.err, result.out);
}

Test(resume, is_refused_by_key_and_then_changes_nothing)
{
    const char *const changes[][2] = {
        {"model.tau=0.5 --resume", "model.tau is 1e-10 in the file, but 0.5"},
        {"grid.nx=100 --resume", "grid.nx"},
        {"scheme.limiter=mc --resume", "scheme.limiter"},
        {"initial.v=0 --resume", "initial.v"},
        {"time.dt=0.35/1000 --resume", "time.dt is not set"},
        {"time.end=0.1 --resume", "time.end"},
        {"model.tau=-1", "negative"},
        {"'initial.u=sqrt(-1)'", "finite"}};
    cr_assert_eq(shell("$R run jin-xin-pulse -o out.nc && cp out.nc copy.nc").status, 0);
    for (int n = 0; n < COUNT(changes); n++) {
        const outcome result = shell("$R run jin-xin-pulse -o out.nc %s", changes[n][0]);
        cr_assert_eq(result.status, 2);
        assert_contains(result.err, changes[n][1]);
        cr_assert_str_eq(shell("cmp out.nc copy.nc && ls").out, "copy.nc\nout.nc\n");
    }
    assert_contains(shell("$R run jin-xin-pulse --resume").err, "needs -o");
    assert_contains(shell("echo words > text.nc; $R run jin-xin-pulse -o text.nc --resume").err,
                    "not a NetCDF file");
    assert_contains(
        shell("cp $ROOT/data/cases/jin-xin-pulse.ini c.ini; ln -s c.ini link; $R run c.ini -o link")
            .err,
        "would overwrite this input");
}

Test(resume, a_full_disk_keeps_the_finished_records)
{
    const int blocks[] = {1000, 6000};
    for (int n = 0; n < COUNT(runs); n++) {
        const outcome full = shell("(ulimit -f %d; $R run %s -o full.nc)", blocks[n], runs[n]);
        cr_assert_eq(full.status, 3, "%s", full.err);
        assert_contains(full.err, "the finished records are safe");
        const outcome resumed =
            shell("$R run %s -o full.nc --resume && $R run %s -o whole.nc && cmp full.nc whole.nc",
                  runs[n], runs[n]);
        cr_assert(resumed.status == 0 && !strstr(resumed.err, "damaged"), "%s", resumed.err);
    }
}

Test(resume, damage_is_detected_wherever_the_file_is_read)
{
    const char *run = "$R run jin-xin-pulse output.every=0.1";
    size_t size = 0;
    cr_assert_eq(shell("%s -o whole.nc", run).status, 0);
    char *bytes = read_file(scratch("whole.nc"), &size);
    const struct {
        size_t length, flipped;
        int status;
    } damages[] = {{size - 1, 0, 0},
                   {size - 9000, 0, 0},
                   {size, size - 3000, 0},
                   {size, size - 9000, 2},
                   {7000, 0, 2},
                   {500, 0, 2},
                   {0, 0, 2}};
    for (int n = 0; n < COUNT(damages); n++) {
        ((unsigned char *)bytes)[damages[n].flipped] ^= damages[n].flipped != 0;
        write_scratch_bytes("out.nc", bytes, damages[n].length);
        ((unsigned char *)bytes)[damages[n].flipped] ^= damages[n].flipped != 0;
        cr_assert_eq(shell("$R plot out.nc --ledger").status, 2, "%d", n);
        if (n != 3)
            cr_assert_eq(shell("$R run jin-xin-pulse initial.file=out.nc").status, 2, "%d", n);
        const outcome result = shell("%s -o out.nc --resume && cmp out.nc whole.nc", run);
        cr_assert_eq(result.status, damages[n].status, "%d: %s", n, result.err);
        assert_contains(result.err, damages[n].length ? "damaged" : "not a NetCDF file");
    }
}

/* In place, and after ncks has sorted it or cut it to its last record. */
Test(resume, a_file_of_each_format_still_resumes)
{
    const char *run =
        "$R run euler-heat-riemann grid.nx=16 boundary.left=fixed output.every=0.2 time.end=1";
    const char *const copiers[] = {"cp", "ncks", "ncks -d time,-1", NULL},
                      *const names[] = {"time",  "rho", "w", "invariant_inflow", "invariant_drift",
                                        "steps", NULL};
    cr_assert_eq(shell("%s scheme.limiter=minmod -o new.nc", run).status, 0);
    for (int version = 1; version <= 3; version++)
        EACH (copier, copiers) {
            const outcome result =
                shell("rm -f old.nc; %s $ROOT/tests/data/format-%d.nc old.nc && $R plot old.nc "
                      "--ledger && %s -o old.nc --resume",
                      *copier, version, run);
            cr_assert(result.status == 0 && !*result.err, "%s: %s", *copier, result.err);
            EACH (name, names) {
                size_t count = 0, old_count = 0;
                const double *ours = read_variable(scratch("new.nc"), *name, &count),
                             *old = read_variable(scratch("old.nc"), *name, &old_count);
                cr_assert(strstr(*copier, "-d") ? old_count < count : old_count == count);
                cr_assert_lt(max_difference(ours + count - old_count, old, old_count), 1e-12, "%s",
                             *name);
            }
        }
}

Test(resume, a_case_without_a_limiter_takes_the_files)
{
    const char *run = "$R run jin-xin-2d-offset grid.nx=140 grid.ny=20 boundary.all=fixed "
                      "initial.sampling=point output.every=0.1";
    EACH (limiter, all_limiters) {
        const outcome result =
            shell("%s scheme.limiter=%s time.end=0.1 -o parts.nc && %s -o parts.nc --resume && "
                  "%s scheme.limiter=%s -o whole.nc >/dev/null && cmp parts.nc whole.nc",
                  run, *limiter, run, run, *limiter);
        cr_assert_eq(result.status, 0, "%s: %s", *limiter, result.err);
        assert_contains(strstr(result.out, "wrote"), str("cs-ebt2 with %s,", *limiter));
    }
}

/* A program may start its output late, and from a state of its own. */
Test(resume, a_file_that_starts_late_keeps_its_sides_and_ledger)
{
    for (int variant = 0; variant < 3; variant++) {
        const char *settings =
            str("grid.nx=30|boundary.all=%s|time.end=0.3", variant == 2 ? "transmissive" : "fixed");
        rfv_solver *first = make_solver("broadwell-riemann", settings),
                   *second = make_solver("broadwell-riemann", settings),
                   *other = make_solver("broadwell-riemann", str("%s|initial.rho=2+x", settings));
        rfv_output *output = NULL;
        cr_assert(variant != 2 || rfv_solver_set_state(first, field(other, 0), NULL) == RFV_OK);
        cr_assert_eq(rfv_solver_advance(first, 0.1, NULL), RFV_OK);
        cr_assert(variant != 1 || rfv_solver_set_state(first, field(other, 0), NULL) == RFV_OK);
        cr_assert(!rfv_output_create(scratch("late.nc"), first, &output, NULL) &&
                  !rfv_output_close(output, NULL));
        cr_assert(!rfv_output_resume(scratch("late.nc"), second, &output, NULL) &&
                  !rfv_output_close(output, NULL));
        cr_assert(!rfv_solver_run(first, NULL, NULL) && !rfv_solver_run(second, NULL, NULL));
        cr_assert_eq(max_difference(field(first, 0), field(second, 0), state_size(first)), 0, "%d",
                     variant);
        cr_assert_leq(largest_relative_drift(second), 1e-14, "%d", variant);
        rfv_solver_destroy(first);
        rfv_solver_destroy(second);
        rfv_solver_destroy(other);
    }
}
