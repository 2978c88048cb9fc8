# Benchmarks.

BENCH_OBJECTS := $(call objects,bench/bench.c bench/contest.c)
BENCH_DEFINES  = -DBUILD_FOLDER='"$(BUILD)"'
$(BENCH_OBJECTS): private DEFINES = $(BENCH_DEFINES)

$(BUILD)/bench/bench: $(BENCH_OBJECTS) $(BUILD)/librelaxfv.a
	@mkdir -p $(@D)
	$(call show,LD) $(LINK) $^ $(LIBS) -o $@

# A peer gets every advantage: it is built for this very processor.
$(BUILD)/bench/yardstick: bench/yardstick.c
	@mkdir -p $(@D)
	$(call show,CC) $(CC) -O3 -march=native -fno-math-errno $< -lm -o $@

## bench     time the solver beside its peers
.PHONY: bench
bench: $(BUILD)/bench/bench $(BUILD)/bench/yardstick $(BUILD)/relaxfv
	$(BUILD)/bench/bench
