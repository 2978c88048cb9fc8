# Benchmarks.

BENCH_OBJECTS := $(call objects,$(addprefix bench/,bench.c contest.c paths.c races.c sides.c survey.c targets.c))
BENCH_DEFINES  = -DBUILD_FOLDER='"$(BUILD)"'
$(BENCH_OBJECTS): private DEFINES = $(BENCH_DEFINES)

$(BUILD)/bench/bench: $(BENCH_OBJECTS) $(call objects,verify/references/classics.c) $(BUILD)/librelaxfv.a
	@mkdir -p $(@D)
	$(call show,LD) $(LINK) $^ $(LIBS) -o $@

# A peer gets every advantage: it is built for this very processor.
PEERS := yardstick machine $(if $(wildcard /usr/include/arkode/arkode_arkstep.h),arkode)
WIDE_VECTORS := $(if $(filter avx512,$(ISAS)),-mprefer-vector-width=512)
PEER_FLAGS_machine := -fopenmp $(WIDE_VECTORS)
PEER_FLAGS_arkode  := $(WIDE_VECTORS) -lsundials_arkode -lsundials_nvecserial
$(PEERS:%=$(BUILD)/bench/%): $(BUILD)/bench/%: bench/%.c
	@mkdir -p $(@D)
	$(call show,CC) $(CC) -O3 -march=native -fno-math-errno $< $(PEER_FLAGS_$*) -lm -o $@

$(BUILD)/bench/operations: bench/count_operations.sh $(BUILD)/relaxfv
	@mkdir -p $(@D)
	$(call show,COUNT) sh $^ > $@ || echo 'there are no operation counts on this machine' >&2

BENCH_PYTHON = $(WITH_PACKAGE) $(PYTHON) bench/from_python.py $(BUILD)/relaxfv $(BUILD)/bench/python.json

.PHONY: bench bench-python bench-against bench-targets bench-deps bench-programs
bench-programs: $(BUILD)/bench/bench $(PEERS:%=$(BUILD)/bench/%) $(BUILD)/relaxfv

## bench     time every model and scheme beside peers and the machine's limits
bench: bench-programs $(BUILD)/bench/operations python
	$(BUILD)/bench/bench
	$(BENCH_PYTHON)

## bench-python   only the Python package, against the program and on two cores
bench-python: python $(BUILD)/relaxfv
	@mkdir -p $(BUILD)/bench
	$(BENCH_PYTHON)

## bench-targets  only the ratios that have targets
bench-targets: bench-programs
	$(BUILD)/bench/bench targets

## bench-against  time every kernel over that of another build: OTHER=its/librelaxfv.so
bench-against: $(BUILD)/librelaxfv.so
	python3 bench/against.py $< $(OTHER)

## bench-deps     install what the benchmark alone needs: ARKODE, and valgrind to count operations
bench-deps:
	@sh mk/deps.sh libsundials-dev valgrind
