# Benchmarks.

BENCH_OBJECTS := $(call objects,$(addprefix bench/,bench.c contest.c families.c paths.c sides.c survey.c targets.c))
BENCH_DEFINES  = -DBUILD_FOLDER='"$(BUILD)"'
$(BENCH_OBJECTS): private DEFINES = $(BENCH_DEFINES)

$(BUILD)/bench/bench: $(BENCH_OBJECTS) $(BUILD)/librelaxfv.a
	@mkdir -p $(@D)
	$(call show,LD) $(LINK) $^ $(LIBS) -o $@

# A peer gets every advantage: it is built for this very processor.
PEERS := yardstick bgk_yardstick machine $(if $(wildcard /usr/include/arkode/arkode_arkstep.h),arkode)
WIDE_VECTORS := $(if $(filter avx512,$(ISAS)),-mprefer-vector-width=512)
PEER_FLAGS_machine := -fopenmp $(WIDE_VECTORS)
PEER_FLAGS_bgk_yardstick := -ffast-math $(WIDE_VECTORS)
PEER_FLAGS_arkode  := $(WIDE_VECTORS) -lsundials_arkode -lsundials_nvecserial
$(PEERS:%=$(BUILD)/bench/%): $(BUILD)/bench/%: bench/%.c
	@mkdir -p $(@D)
	$(call show,CC) $(CC) -O3 -march=native -fno-math-errno $< $(PEER_FLAGS_$*) -lm -o $@

$(BUILD)/bench/operations: bench/count_operations.sh $(BUILD)/relaxfv
	@mkdir -p $(@D)
	$(call show,COUNT) sh $^ > $@ || echo 'there are no operation counts on this machine' >&2

BENCH_PYTHON = $(WITH_PACKAGE) $(PYTHON) bench/from_python.py $(BUILD)/relaxfv $(BUILD)/bench/python.json

# The release that auto is raced against. It is built from the git history, unless OTHER names a build.
RACED_RELEASE := a8c6929
RELEASE_FOLDER = $(BUILD)/bench/$(RACED_RELEASE)
OTHER ?= $(RELEASE_FOLDER)/build/librelaxfv.so
$(RELEASE_FOLDER)/build/librelaxfv.so:
	@git cat-file -e $(RACED_RELEASE) || { echo 'without the git history, name a build: OTHER=its/librelaxfv.so' >&2; exit 1; }
	@mkdir -p $(RELEASE_FOLDER) && git archive $(RACED_RELEASE) | tar -x -C $(RELEASE_FOLDER)
	$(MAKE) -C $(RELEASE_FOLDER) BUILD=build build/librelaxfv.so

BENCH_RACES = $(PYTHON) -B bench/races.py $(BUILD)/librelaxfv.so $(OTHER) $(BUILD)/bench/races.json

.PHONY: bench bench-races bench-python bench-against bench-targets bench-deps bench-programs
bench-programs: $(BUILD)/bench/bench $(PEERS:%=$(BUILD)/bench/%) $(BUILD)/relaxfv

## bench     time every model and scheme beside peers and the machine's limits
bench: bench-programs $(BUILD)/bench/operations python $(BUILD)/librelaxfv.so $(OTHER)
	$(BUILD)/bench/bench
	$(BENCH_PYTHON)
	$(BENCH_RACES)

## bench-races    only auto's times to an error, against an earlier release; RACES='Sod Lax' picks some
bench-races: $(BUILD)/librelaxfv.so $(OTHER)
	@mkdir -p $(BUILD)/bench
	$(BENCH_RACES) $(RACES)

## bench-python   only the Python package, against the program and on two cores
bench-python: python $(BUILD)/relaxfv
	@mkdir -p $(BUILD)/bench
	$(BENCH_PYTHON)

## bench-targets  only the ratios that have targets
bench-targets: bench-programs
	$(BUILD)/bench/bench targets

## bench-against  time every kernel over that release's, or over OTHER=its/librelaxfv.so
bench-against: $(BUILD)/librelaxfv.so $(OTHER)
	$(PYTHON) -B bench/against.py $< $(OTHER)

## bench-deps     install what the benchmark alone needs: ARKODE, git, and valgrind to count operations
bench-deps:
	@sh mk/deps.sh libsundials-dev valgrind git
