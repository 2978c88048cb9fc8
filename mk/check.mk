# Verification, tests and linters.

.PHONY: verify mutants test test-c test-python test-long coverage sanitize
.PHONY: lint format-check tidy typecheck format

## verify    check every model and scheme, and compare with the paper
verify: $(BUILD)/relaxfv
	XDG_CACHE_HOME=$(MODEL_CACHE) $(BUILD)/relaxfv verify -o $(BUILD)/verify

TEST_SOURCES := $(wildcard tests/*.c)
TEST_OBJECTS := $(call objects,$(TEST_SOURCES))
TEST_DEFINES  = -DPROJECT_ROOT='"$(CURDIR)"' -DPROGRAM='"$(abspath $(BUILD))/relaxfv"'
$(TEST_OBJECTS): private WARNINGS := -Wall -Wno-unused-parameter
$(TEST_OBJECTS): private DEFINES = $(TEST_DEFINES)
$(TEST_OBJECTS): private override CFLAGS += -O0 # their time goes into the library

# So that the tests can make each allocation fail in turn.
WRAPPED := malloc calloc realloc aligned_alloc strdup strndup
$(BUILD)/tests: $(TEST_OBJECTS) $(LIBRARY_OBJECTS)
	$(call show,LD) $(LINK) $^ $(WRAPPED:%=-Wl,--wrap=%) $(LIBS) \
	    $$($(PKG_CONFIG) --libs criterion) -o $@

# The harness, the tests and the instrumented builds compile the same models, so they share this.
MODEL_CACHE ?= $(abspath $(BUILD))/cache
export MODEL_CACHE
AMONG_OTHERS = OMP_WAIT_POLICY=passive XDG_CACHE_HOME=$(MODEL_CACHE)
RUN_TESTS    = $(AMONG_OTHERS) $(BUILD)/tests --timeout 1200
TESTS ?= --filter '!(slow_*)'

## test      run the Python package's tests, and all but the long ones in C
test: test-c $(if $(filter file,$(origin TESTS)),test-python)

## test-c    the latter alone; TESTS='--filter suite/name' picks others
test-c: $(BUILD)/tests all
	$(RUN_TESTS) $(TESTS)

## test-python  the former alone; PYTEST='-k name' picks some
test-python: python $(BUILD)/relaxfv
	$(AMONG_OTHERS) $(WITH_PACKAGE) RELAXFV_PROGRAM=$(abspath $(BUILD))/relaxfv $(PYTHON) -m pytest -q $(PYTEST)

## test-long run the long tests
test-long: $(BUILD)/tests all
	$(RUN_TESTS) --filter 'slow_*'

.PHONY: other-tools notebook releases flake8 mypy layers

## other-tools  round trips through xarray, CDO, VTK, NumPy, pandas and Fortran
other-tools: all
	$(PYTHON) tests/other_tools.py $(BUILD)/relaxfv

## notebook  execute examples/tour.ipynb into build/tour.ipynb
notebook: python
	$(AMONG_OTHERS) $(WITH_PACKAGE) $(PYTHON) -m nbconvert --to notebook --execute examples/tour.ipynb \
	    --output-dir $(BUILD)

## releases  compare the ABI with each release's, and run its program, model and result
releases: all
	@bash tests/releases/run.sh $(BUILD)

## mutants   plant faults in a copy of the sources, and fail unless verify --quick catches each
mutants: $(BUILD)/relaxfv
	@bash tests/mutants/run.sh $(BUILD) $(MUTANTS)

# The builds for Clang, the sanitizers and coverage make the kernels of these models, and borrow the
# others. Between them, the two reach the schemes' code for 2D, for walls and for nonlinear fluxes.
CHECKED_MODELS ?= $(if $(THOROUGH),$(MODELS),euler_heat jin_xin_2d)
borrowing = --no-print-directory BUILD=$(BUILD)/$(1) LENDER=$(BUILD) BORROWED='$(filter-out $(2),$(MODELS))'

.PHONY: test-clang release-check
## test-clang   run test-c on a build with Clang, which also compiles the models of some tests
OWN_MODEL_TESTS := $(if $(THOROUGH),!(slow_*),@(examples|fields|formulas|model_files|newton|typed)/*)
test-clang: $(KERNEL_OBJECTS)
	$(MAKE) $(call borrowing,clang,$(CHECKED_MODELS)) test-c CC=clang TESTS="--filter '$(OWN_MODEL_TESTS)'"
	$(if $(THOROUGH),,$(AMONG_OTHERS) $(BUILD)/clang/tests --timeout 1200 $(TESTS))

# An instrumented build has its kernels once, under the names of all instruction sets. It can then
# take users' models from the cache of the usual build.
one_kernel_set = $(if $(filter avx2,$(ISAS)),-DVECTOR_KERNELS \
                 $(foreach model,$(1),-D$(model)_avx2=$(model)_baseline -D$(model)_avx512=$(model)_baseline))
instrumented   = $(call borrowing,$@,$(1)) test-c ISAS=baseline CPPFLAGS='$(call one_kernel_set,$(1))'

# Atomic counters would double the time. Without them threads lose counts, which can make a derived
# count negative; gcovr then skips that line.
COUNTERS   := -fprofile-arcs -ftest-coverage -fprofile-update=single
SANITIZERS := -g -fsanitize=address,undefined -fno-sanitize-recover=all
# These checks would keep the kernels' locals out of registers, which makes them 70 times slower.
# Every index and every access to memory is still checked.
SANITIZED_KERNELS := -O2 -g1 -fno-sanitize=pointer-overflow,null,alignment,object-size \
                     -fno-sanitize-address-use-after-scope
COUNT_WITH = $(if $(findstring clang,$(CC)),CC=gcc)
define report_coverage
gcovr --root . --filter src/ $(BUILD)/$@/obj --html-details $(BUILD)/$@/index.html \
    --gcov-ignore-parse-errors --print-summary --fail-under-line 90
endef

## sanitize  run the C tests under AddressSanitizer and UndefinedBehaviorSanitizer
sanitize: $(KERNEL_OBJECTS)
	$(MAKE) $(call instrumented,$(CHECKED_MODELS)) CFLAGS='-O1 $(SANITIZERS)' KERNEL_CFLAGS='$(SANITIZED_KERNELS)'

## coverage  write build/coverage/index.html; fails under 90% of the lines of src/
coverage: $(KERNEL_OBJECTS)
	@find $(BUILD)/$@ -name '*.gcda' -delete 2>/dev/null || true
	$(MAKE) $(call instrumented,$(CHECKED_MODELS)) $(COUNT_WITH) CFLAGS='-O1 $(COUNTERS)'
	$(report_coverage)

## sanitized-coverage  both of these, from one run of the tests
# A kernel with both would crawl, so one model's has the counters and the others' the sanitizers.
COUNTED_MODEL := shallow_water
.PHONY: sanitized-coverage
sanitized-coverage: $(KERNEL_OBJECTS)
	@find $(BUILD)/$@ -name '*.gcda' -delete 2>/dev/null || true
	$(MAKE) $(call instrumented,$(sort $(CHECKED_MODELS) $(COUNTED_MODEL))) $(COUNT_WITH) \
	    CFLAGS='-O1 $(SANITIZERS) $(COUNTERS)' \
	    KERNEL_CFLAGS='$$(if $$(filter $(COUNTED_MODEL),$$*),-g0 -fno-sanitize=all,$(SANITIZED_KERNELS) -fno-profile-arcs -fno-test-coverage)'
	$(report_coverage)

OTHER_SOURCES := $(wildcard mk/*.c bench/*.c examples/*.c data/verify/*.c)
PLAIN_SOURCES := $(LIBRARY_SOURCES) $(PROGRAM_SOURCES) $(OTHER_SOURCES)
ALL_CODE       = $(shell find include mk src verify bench tests examples data -name '*.[ch]')
ANY_MODEL      = $(call model_flags,src/models/broadwell)
LINT_FLAGS     = -std=c11 -fopenmp $(INCLUDES) $(TEST_DEFINES) $(BENCH_DEFINES) $(PLUGIN_DEFINES)

## lint      the layers, clang-format, clang-tidy, flake8, mypy, and a type check with every warning an error
lint: layers format-check tidy flake8 mypy typecheck

layers: $(call objects,$(LIBRARY_SOURCES)) $(PROGRAM_OBJECTS)
	@sh mk/layers.sh && sh mk/rings.sh $^

flake8:
	@flake8

mypy:
	@$(PYTHON) -m mypy

format-check:
	@clang-format --dry-run --Werror $(ALL_CODE)

format:
	@clang-format -i $(ALL_CODE)

tidy: $(addprefix tidy/,$(PLAIN_SOURCES) $(wildcard tests/*.c tests/*/*.c tests/*/*/*.c)) $(MODELS:%=tidy-kernels/%)
# The analyser spends most of its time on the last paths of a few functions, and each of Criterion's
# assertions multiplies them. Its own default is 225000.
PATH_NODES  = $(if $(THOROUGH),225000,30000)
PATH_BUDGET = -Xclang -analyzer-config -Xclang max-nodes=$(PATH_NODES)
tidy/tests/test_%: PATH_NODES = $(if $(THOROUGH),20000,10000)
tidy/%: FORCE
	@clang-tidy --quiet $* -- $(LINT_FLAGS) $(ANY_MODEL) $(PATH_BUDGET) 2>/dev/null
tidy-kernels/%: $(BUILD)/obj/shapes/src/models/%.h FORCE
	@clang-tidy --quiet src/kernels/kernels.c -- $(LINT_FLAGS) $(call kernel_flags,$*,baseline) $(PATH_BUDGET) 2>/dev/null

typecheck: $(MODELS:%=$(BUILD)/obj/shapes/src/models/%.h)
	@$(CC) $(LINT_FLAGS) $(WARNINGS) $(ANY_MODEL) -Werror -fsyntax-only $(PLAIN_SOURCES)
	@$(foreach model,$(MODELS),$(CC) $(LINT_FLAGS) $(WARNINGS) -Werror -fsyntax-only \
	    $(call kernel_flags,$(model),baseline) src/kernels/kernels.c &&) true

## vectorised fail if GCC has left a hot loop scalar: in the built kernels, or around a user's model
USER_MODELS := $(if $(THOROUGH),$(wildcard examples/*.c) tests/data/broadwell_plain.c tests/data/laws/gas.c \
               tests/data/laws/mixing.c,examples/dusty.c)
TYPED_LOOPS := $(if $(shell grep -sow -m1 avx2 /proc/cpuinfo),thacker-bowl/hancock water-air/hancock barenblatt/hancock \
               bgk-sod/hancock su-olson/hancock \
               $(if $(THOROUGH),viscous-shock/hancock marshak-thick/hancock thacker-bowl/imex-rk2 water-air/imex-rk2 water-air/ucs2))
.PHONY: vectorised
# SSE2 lacks the selects that the Newton iteration of the examples needs.
vectorised: $(KERNEL_OBJECTS) $(if $(filter avx2,$(ISAS)),$(USER_MODELS:%=vectorised/avx2/%) \
            $(if $(THOROUGH),vectorised/avx512/examples/dusty.c) $(TYPED_LOOPS:%=vectorised-typed/%))
	@sh mk/vectorised.sh $(KERNEL_OBJECTS:.o=.loops)
# A shipped case with products, primitives and dry cells, with directions that vary, with thick cells, or with a family.
vectorised-typed/%: report = $(abspath $(BUILD))/vectorised/$(subst /,-,$*).loops
vectorised-typed/%: $(BUILD)/relaxfv FORCE
	@rm -rf $(report) $(report).cache && mkdir -p $(dir $(report))
	@XDG_CACHE_HOME=$(report).cache LOOP_REPORT=$(report) CC='sh $(abspath mk/reporting_cc.sh)' RELAXFV_ISA=avx2 \
	    $< run $(*D) scheme.name=$(*F) grid.nx=16 time.end=0 > /dev/null
	@rm -r $(report).cache && sh mk/vectorised.sh $(report)
vectorised/%: isa = $(firstword $(subst /, ,$*))
vectorised/%: model = $(basename $(patsubst $(isa)/%,%,$*))
vectorised/%: report = $(BUILD)/vectorised/$(subst /,-,$*).loops
vectorised/%: $(USER_MODELS:%.c=$(BUILD)/obj/shapes/%.h) FORCE
	@mkdir -p $(dir $(report)) && rm -f $(report)
	@gcc $(MODEL_FLAGS) $(MODEL_GCC_FLAGS) $(ISA_FLAGS_$(isa)) $(INCLUDES) $(call model_flags,$(model)) \
	    -DKERNEL_SET=kernels -fopt-info-vec-optimized-missed=$(report) -S src/kernels/kernels.c -o /dev/null
	@sh mk/vectorised.sh $(report)

FUZZ_SECONDS ?= 600
FUZZ_FLAGS   := -O1 -g -Wno-pass-failed -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all
.PHONY: fuzz fuzzer kills

## fuzz      run libFuzzer on each reader for FUZZ_SECONDS; needs clang and libclang-rt-dev
fuzz: $(addprefix fuzz/,case override formula equations csv table netcdf)
fuzz/%: fuzzer $(BUILD)/relaxfv
	sh tests/fuzz/run.sh $(BUILD)/fuzz/readers $(BUILD)/relaxfv $* $(FUZZ_SECONDS)
# The kernels read no input, and instrumenting them takes Clang minutes; `make sanitize` covers them.
fuzzer: $(KERNEL_OBJECTS)
	$(MAKE) $(call borrowing,fuzz,) $(BUILD)/fuzz/readers CC=clang CFLAGS='$(FUZZ_FLAGS)'
$(BUILD)/readers: $(call objects,tests/fuzz/readers.c) $(LIBRARY_OBJECTS)
	$(call show,LD) $(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

## kills     kill and resume runs 200 times at random moments
kills: $(BUILD)/tests $(BUILD)/relaxfv
	KILLS=200 $(BUILD)/tests --filter 'resume/kills*'

## release-check  repeat the checks of .ci/run at their full sizes; its fuzzing alone is an hour of CPU time
release-check:
	$(foreach check,verify test-long lint vectorised test-clang sanitize coverage kills fuzz, \
	    $(MAKE) --no-print-directory $(check) THOROUGH=1 FEW_SCHEMES= &&) true
