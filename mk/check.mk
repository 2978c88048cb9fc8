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

# An instrumented build has its kernels once, under the names of all instruction sets. It can then
# take users' models from the cache of the usual build.
ONE_KERNEL_SET := $(if $(filter avx2,$(ISAS)),-DVECTOR_KERNELS \
                  $(foreach model,$(MODELS),-D$(model)_avx2=$(model)_baseline -D$(model)_avx512=$(model)_baseline))
INSTRUMENTED    = --no-print-directory test-c BUILD=$(BUILD)/$@ ISAS=baseline CPPFLAGS='$(ONE_KERNEL_SET)'

## coverage  write build/coverage/index.html; fails under 90% of the lines of src/
# Atomic counters make the kernels crawl. Without them threads lose counts, which can make a derived
# count negative; gcovr then skips that line.
coverage:
	@find $(BUILD)/coverage -name '*.gcda' -delete 2>/dev/null || true
	$(MAKE) $(INSTRUMENTED) $(if $(findstring clang,$(CC)),CC=gcc) \
	    CFLAGS='-O1 --coverage -fprofile-update=atomic' KERNEL_CFLAGS=-fprofile-update=single
	gcovr --root . --filter src/ $(BUILD)/coverage/obj --html-details $(BUILD)/coverage/index.html \
	    --gcov-ignore-parse-errors --print-summary --fail-under-line 90

# These checks would keep the kernels' locals out of registers, which makes them 70 times slower.
# Every index and every access to memory is still checked.
KERNEL_EXEMPTIONS := -fno-sanitize=pointer-overflow,null,alignment,object-size \
                     -fno-sanitize-address-use-after-scope

## sanitize  run the C tests under AddressSanitizer and UndefinedBehaviorSanitizer
sanitize:
	$(MAKE) $(INSTRUMENTED) CFLAGS='-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all' \
	    KERNEL_CFLAGS='-O2 -g1 $(KERNEL_EXEMPTIONS)'

OTHER_SOURCES := $(wildcard mk/*.c bench/*.c examples/*.c data/verify/*.c)
PLAIN_SOURCES := $(LIBRARY_SOURCES) $(PROGRAM_SOURCES) $(OTHER_SOURCES)
ALL_CODE       = $(shell find include mk src verify bench tests examples data -name '*.[ch]')
ANY_MODEL      = $(call model_flags,src/models/broadwell)
LINT_FLAGS     = -std=c11 -fopenmp $(INCLUDES) $(TEST_DEFINES) $(BENCH_DEFINES) $(PLUGIN_DEFINES)

## lint      the layers, clang-format, clang-tidy, flake8, mypy, and a type check with every warning an error
lint: layers format-check tidy flake8 mypy typecheck

layers:
	@sh mk/layers.sh

flake8:
	@flake8

mypy:
	@$(PYTHON) -m mypy

format-check:
	@clang-format --dry-run --Werror $(ALL_CODE)

format:
	@clang-format -i $(ALL_CODE)

tidy: $(addprefix tidy/,$(PLAIN_SOURCES) $(wildcard tests/*.c tests/*/*.c tests/*/*/*.c)) $(MODELS:%=tidy-kernels/%)
# Each of Criterion's assertions multiplies the paths that the analyser would follow.
tidy/tests/test_%: PATH_BUDGET = -Xclang -analyzer-config -Xclang max-nodes=20000
tidy/%: FORCE
	@clang-tidy --quiet $* -- $(LINT_FLAGS) $(ANY_MODEL) $(PATH_BUDGET) 2>/dev/null
tidy-kernels/%: $(BUILD)/obj/shapes/src/models/%.h FORCE
	@clang-tidy --quiet src/kernels/kernels.c -- $(LINT_FLAGS) $(call kernel_flags,$*,baseline) 2>/dev/null

typecheck: $(MODELS:%=$(BUILD)/obj/shapes/src/models/%.h)
	@$(CC) $(LINT_FLAGS) $(WARNINGS) $(ANY_MODEL) -Werror -fsyntax-only $(PLAIN_SOURCES)
	@$(foreach model,$(MODELS),$(CC) $(LINT_FLAGS) $(WARNINGS) -Werror -fsyntax-only \
	    $(call kernel_flags,$(model),baseline) src/kernels/kernels.c &&) true

## vectorised fail if GCC leaves a hot loop scalar, on each instruction set
VECTORISED_MODELS := $(MODELS:%=src/models/%.c) $(wildcard examples/*.c) \
                     tests/data/broadwell_plain.c tests/data/laws/gas.c tests/data/laws/mixing.c
WIDELY_VECTORISED := $(MODELS:%=src/models/%.c) examples/dusty.c
.PHONY: vectorised
# SSE2 lacks the selects that the Newton iteration of the examples needs.
vectorised: $(MODELS:%=vectorised/baseline/src/models/%.c) \
            $(if $(filter avx2,$(ISAS)),$(VECTORISED_MODELS:%=vectorised/avx2/%)) \
            $(if $(filter avx512,$(ISAS)),$(WIDELY_VECTORISED:%=vectorised/avx512/%))
vectorised/%: isa = $(firstword $(subst /, ,$*))
vectorised/%: model = $(basename $(patsubst $(isa)/%,%,$*))
vectorised/%: $(VECTORISED_MODELS:%.c=$(BUILD)/obj/shapes/%.h) FORCE
	@sh mk/vectorised.sh gcc -std=c11 -O3 $(MATH) $(KERNEL_MATH) $(MODEL_GCC_FLAGS) $(ISA_FLAGS_$(isa)) $(INCLUDES) \
	    $(call model_flags,$(model)) -DKERNEL_SET=kernels || { echo "in $*"; exit 1; }

FUZZ_SECONDS ?= 600
FUZZ_FLAGS   := -O1 -g -Wno-pass-failed -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all
.PHONY: fuzz fuzzer kills

## fuzz      run libFuzzer on each reader for FUZZ_SECONDS; needs clang and libclang-rt-dev
fuzz: $(addprefix fuzz/,case override formula equations csv netcdf)
fuzz/%: fuzzer $(BUILD)/relaxfv
	sh tests/fuzz/run.sh $(BUILD)/fuzz/readers $(BUILD)/relaxfv $* $(FUZZ_SECONDS)
# The kernels read no input, and instrumenting them takes Clang minutes; `make sanitize` covers them.
fuzzer:
	$(MAKE) --no-print-directory $(BUILD)/fuzz/readers BUILD=$(BUILD)/fuzz CC=clang ISAS=baseline \
	    CFLAGS='$(FUZZ_FLAGS)' KERNEL_CFLAGS='-fno-sanitize=all -g1'
$(BUILD)/readers: $(call objects,tests/fuzz/readers.c) $(LIBRARY_OBJECTS)
	$(call show,LD) $(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

## kills     kill and resume runs 200 times at random moments
kills: $(BUILD)/tests $(BUILD)/relaxfv
	KILLS=200 $(BUILD)/tests --filter 'resume/kills*'
