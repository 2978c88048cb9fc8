/* The library inside other people's programs. */
#include "support.h"

#include "base/control_group.h"

#include <dirent.h>
#include <fcntl.h>
#include <fenv.h>
#include <omp.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

/* Large enough for every loop to use threads, and for records to be written in the background. */
static const char *const large =
    "grid.nx=200|grid.ny=200|initial.sampling=point|time.end=0.004|output.every=0.002";

/* Samples, steps, writes and solves exactly. Without assertions, so that a child can call it. */
static bool use_every_loop(rfv_solver *solver, const char *path)
{
    rfv_output *output = NULL;
    double *exact = malloc(state_size(solver) * sizeof *exact);
    bool done = rfv_output_create(path, solver, &output, NULL) == RFV_OK &&
                rfv_solver_run(solver, output, NULL) == RFV_OK &&
                rfv_solver_exact(solver, 0.004, exact, NULL) == RFV_OK;
    rfv_solver_warning(solver, 0);
    done &= rfv_output_close(output, NULL) == RFV_OK;
    free(exact);
    return done;
}

static void assert_child_succeeds(pid_t child)
{
    int status = 0;
    cr_assert_eq(waitpid(child, &status, 0), child);
    cr_assert_eq(status, 0, "the child ended with status %#x", status);
}

Test(forks, a_child_of_a_threaded_run_gets_the_same_bits)
{
    omp_set_num_threads(2);
    rfv_solver *first = make_solver("jin-xin-2d-smooth", large),
               *second = make_solver("jin-xin-2d-smooth", large);
    cr_assert(use_every_loop(first, scratch("parent.nc")));
    const char *path = scratch("child.nc");
    const pid_t child = fork();
    if (child == 0) {
        alarm(120);
        _exit(!use_every_loop(second, path) || rfv_solver_describe(second)->threads != 2);
    }
    assert_child_succeeds(child);
    cr_assert(use_every_loop(second, scratch("later.nc")));
    cr_assert_eq(shell("cmp parent.nc child.nc && cmp parent.nc later.nc").status, 0);
    rfv_solver_destroy(first);
    rfv_solver_destroy(second);
}

typedef struct {
    pthread_t caller;
    pid_t child; /* -1 before the fork */
    bool is_free;
} callback_log;

static bool use_threads_and_fork(void *context, double fraction)
{
    callback_log *log = context;
    int threads = 0;
    log->is_free &= pthread_equal(pthread_self(), log->caller) && omp_get_level() == 0;
#pragma omp parallel num_threads(2) reduction(+ : threads)
    threads++;
    log->is_free &= threads == 2;
    if (log->child < 0 && (log->child = fork()) == 0)
        alarm(120);
    return true;
}

Test(forks, a_callback_may_open_a_region_and_fork_a_child_that_ends_the_run)
{
    omp_set_num_threads(2);
    rfv_solver *solver = make_solver("jin-xin-2d-smooth", large);
    callback_log log = {pthread_self(), -1, true};
    rfv_solver_watch(solver, use_threads_and_fork, &log);
    const bool done = rfv_solver_advance(solver, 0.02, NULL) == RFV_OK && log.is_free;
    if (log.child == 0)
        _exit(!done);
    cr_assert(done && rfv_solver_describe(solver)->steps > 4);
    assert_child_succeeds(log.child);
    rfv_solver_destroy(solver);
}

/* The writer forks a worker that outlives it, and then closes its output or dies. */
Test(forks, a_child_does_not_keep_an_output_locked)
{
    rfv_solver *solver = make_solver("jin-xin-pulse", "");
    const char *path = scratch("out.nc");
    for (int closes = 0; closes < 2; closes++) {
        int started[2], finished[2];
        cr_assert(pipe(started) == 0 && pipe(finished) == 0);
        char mark = 0;
        const pid_t writer = fork();
        if (writer == 0) {
            rfv_output *output = NULL, *second = NULL;
            close(finished[1]);
            bool done = rfv_output_create(path, solver, &output, NULL) == RFV_OK;
            if (fork() == 0)
                _exit(write(started[1], "s", 1) != 1 || read(finished[0], &mark, 1) != 0);
            done = done && read(started[0], &mark, 1) == 1 &&
                   rfv_output_create(path, solver, &second, NULL) == RFV_BAD_INPUT;
            _exit(!done || (closes && rfv_output_close(output, NULL) != RFV_OK));
        }
        assert_child_succeeds(writer);
        const outcome resumed = shell("$R run jin-xin-pulse -o out.nc --resume");
        close(finished[1]);
        cr_assert_eq(resumed.status, 0, "%s", resumed.err);
    }
    rfv_solver_destroy(solver);
}

static int count_threads(void)
{
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    cr_assert(tasks);
    while (readdir(tasks))
        count++;
    closedir(tasks);
    return count;
}

Test(threads, every_loop_keeps_to_the_solvers_count)
{
    omp_set_num_threads(1);
    rfv_solver *solver = make_solver("jin-xin-2d-smooth", large);
    omp_set_num_threads(8);
    const int before = count_threads();
    cr_assert(use_every_loop(solver, scratch("out.nc")));
    cr_assert_leq(count_threads(), before + 1); /* the writer's, which may still be ending */
    rfv_solver_destroy(solver);
    const char *run = "OMP_NUM_THREADS=2 $R run jin-xin-smooth grid.nx=40000 time.end=1e-4 --json";
    cr_assert_eq(json_value(shell("%s", run).out, "threads"), 2);
    cr_assert_eq(json_value(shell("OMP_THREAD_LIMIT=1 %s", run).out, "threads"), 1);
}

Test(threads, the_hosts_critical_section_is_its_own, .timeout = 60)
{
    const char *message = NULL;
#pragma omp critical
    message = refusal("jin-xin-smooth", "initial.u=sqrt(-x)");
    assert_contains(message, "finite");
}

static void *read_data(void *settings)
{
    rfv_solver_destroy(make_solver("jin-xin-smooth", settings));
    return NULL;
}

Test(threads, hdf5_stays_quiet_on_a_second_one)
{
    shell("$R run jin-xin-smooth -o a.nc && nccopy -d 1 a.nc b.nc");
    char *settings = str("initial.file=%s", scratch("b.nc"));
    read_data(settings);
    cr_assert(freopen(scratch("messages"), "w", stderr));
    pthread_t second;
    cr_assert(pthread_create(&second, NULL, read_data, settings) == 0 &&
              pthread_join(second, NULL) == 0 && fflush(stderr) == 0);
    cr_assert_str_empty(read_file(scratch("messages"), NULL));
}

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

static void turn_on_traps_and_round_up(void)
{
    feenableexcept(TRAPS);
    fesetround(FE_UPWARD);
}

static bool is_host_mode(void *calls, double fraction)
{
    ++*(int *)calls;
    return fegetexcept() == TRAPS && fegetround() == FE_UPWARD;
}

Test(float_mode, the_hosts_traps_and_rounding_change_nothing_and_are_kept)
{
    omp_set_num_threads(2);
    const char *settings[] = {large, "grid.nx=8|model.tau=0|scheme.name=imex-weno5|time.end=0.004"};
    for (int hostile = 0; hostile < 2; hostile++) {
        int calls = 0;
        if (hostile) {
            turn_on_traps_and_round_up(); /* LLVM's runtime undoes it for this thread at a region's
                                             end */
#pragma omp parallel
            turn_on_traps_and_round_up();
        }
        for (int n = 0; n < COUNT(settings); n++) {
            rfv_solver *solver = make_solver("jin-xin-2d-smooth", settings[n]);
            rfv_solver_watch(solver, hostile ? is_host_mode : NULL, &calls);
            cr_assert(use_every_loop(solver, scratch(str("%d-%d.nc", hostile, n))));
            rfv_solver_destroy(solver);
        }
        assert_contains(refusal("jin-xin-2d-smooth", str("%s|initial.u=log(y-0.5)", large)),
                        "finite");
        assert_contains(refusal("shallow-water-pulse", "initial.h=0"), "depth");
        assert_contains(refusal("jin-xin-smooth", "model.tau=1e999"), "finite");
        rfv_solver *vacuum = solve("euler-heat-riemann", "grid.nx=40|initial.m=x<0.5?-1:0.125");
        rfv_solver_warning(vacuum, 0);
        rfv_solver_destroy(vacuum);
        rfv_case *c = make_case("jin-xin-smooth", "grid.nx=8|initial.u=0");
        rfv_study *study = NULL;
        const rfv_study_options options = {sizeof options, 2, NULL, hostile ? is_host_mode : NULL,
                                           &calls};
        cr_assert_eq(rfv_study_run(c, &options, &study, NULL), RFV_OK);
        rfv_study_destroy(study);
        rfv_case_destroy(c);
        cr_assert(!hostile || (calls > 3 && is_host_mode(&calls, 0)));
    }
    fesetenv(FE_DFL_ENV);
    cr_assert_eq(shell("cmp 0-0.nc 1-0.nc && cmp 0-1.nc 1-1.nc").status, 0);
}

Test(streams, a_host_without_any_cannot_print_into_a_result)
{
    rfv_solver *solver = make_solver("jin-xin-pulse", "");
    const char *path = scratch("out.nc");
    const pid_t child = fork();
    if (child == 0) {
        for (int stream = 0; stream < 3; stream++)
            close(stream);
        rfv_output *output = NULL;
        bool done = rfv_output_create(path, solver, &output, NULL) == RFV_OK;
        for (int stream = 0; stream < 3; stream++)
            done = done && fcntl(stream, F_GETFD) < 0;
        _exit(!done || rfv_solver_run(solver, output, NULL) || rfv_output_close(output, NULL));
    }
    assert_child_succeeds(child);
    cr_assert_eq(shell("$R run jin-xin-pulse -o usual.nc && cmp out.nc usual.nc").status, 0);
    rfv_solver_destroy(solver);
}

static double limit_of(const char *list, group_limit which)
{
    return control_group_limit(&(control_groups){write_scratch("list", list), scratch("g")}, which);
}

Test(memory, the_least_limit_of_any_enclosing_control_group_counts)
{
    shell("mkdir -p g/slurm/job/step g/memory/slurm/job; echo max > g/slurm/job/step/memory.max; "
          "echo 3000 > g/slurm/job/memory.max; echo 5000 > g/slurm/memory.max; "
          "echo 9000 > g/memory.max; echo 7000 > g/memory/memory.limit_in_bytes; "
          "echo 9223372036854771712 > g/memory/slurm/memory.limit_in_bytes; "
          "echo 2000 > g/memory/slurm/job/memory.limit_in_bytes");
    const struct {
        const char *groups;
        double limit;
    } processes[] = {{"0::/slurm/job/step\n", 3000},
                     {"0::/\n", 9000},
                     {"5:cpu,cpuacct:/other\n4:memory:/slurm/job\n0::/\n", 2000},
                     {"4:memory:/docker/unseen\n", 7000},
                     {"5:cpu:/slurm/job\n", INFINITY}};
    for (int n = 0; n < COUNT(processes); n++)
        cr_assert_eq(limit_of(processes[n].groups, LIMIT_OF_BYTES), processes[n].limit, "%s",
                     processes[n].groups);
}

Test(threads, a_cpu_quota_counts_in_cores)
{
    shell("mkdir -p g/job/step g/cpu,cpuacct/job; echo max 100000 > g/job/step/cpu.max; "
          "echo 75000 50000 > g/job/cpu.max; cd g/cpu,cpuacct; echo -1 > cpu.cfs_quota_us; "
          "echo 300000 > job/cpu.cfs_quota_us; echo 100000 | tee cpu.cfs_period_us "
          "job/cpu.cfs_period_us");
    cr_assert_eq(limit_of("0::/job/step\n", LIMIT_OF_CORES), 1.5);
    cr_assert_eq(limit_of("3:cpuset:/job\n2:cpu,cpuacct:/job\n", LIMIT_OF_CORES), 3);
    cr_assert_eq(limit_of("2:cpu,cpuacct:/\n0::/\n", LIMIT_OF_CORES), INFINITY);
}

/* In a mount namespace of its own, where a folder stands in for the control groups. */
Test(threads, a_cpu_quota_cuts_the_default_number_alone)
{
    const char *mount = "mount --bind g /sys/fs/cgroup";
    shell("mkdir -p g/cpu g/cpu,cpuacct; echo 50000 100000 > g/cpu.max; for g in g/cpu "
          "g/cpu,cpuacct; do "
          "echo 50000 > $g/cpu.cfs_quota_us; echo 100000 > $g/cpu.cfs_period_us; done");
    if (omp_get_num_procs() < 2 || shell("unshare -rm %s", mount).status != 0)
        cr_skip_test("this machine has one core, or lets no user mount a folder of their own");
    const char *run =
        str("unshare -rm sh -c '%s && $R run jin-xin-smooth grid.nx=40000 time.end=1e-4 --json'",
            mount);
    cr_assert_eq(json_value(shell("env -u OMP_NUM_THREADS %s", run).out, "threads"), 1);
    cr_assert_eq(json_value(shell("OMP_NUM_THREADS=2 %s", run).out, "threads"), 2);
}
