# The library and the program.

VERSION   := $(shell sed -n 's/.*define RFV_VERSION "\(.*\)"/\1/p' include/relaxfv/relaxfv.h)
SONAME    := librelaxfv.so.1
PACKAGES  := fftw3 netcdf inih lapacke gsl zlib
OTHER_LIBS := -lcsv -ldl -lm
OBJCOPY   ?= objcopy

# Unused parameters are normal here: models and schemes fill in fixed signatures.
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
            -Wno-unused-parameter
# Needed for vector square roots and selects; neither changes a value.
MATH     := -fno-math-errno -fno-trapping-math
# Only the kernels fuse multiply-add. A cell takes the same instructions on any thread, so results
# still do not depend on the number of threads.
KERNEL_MATH := -ffp-contract=fast -fno-signed-zeros
INCLUDES  = -D_GNU_SOURCE $(if $(filter avx2,$(ISAS)),-DVECTOR_KERNELS) -Iinclude -Isrc -I. $(PACKAGE_CFLAGS)
COMPILE   = $(CC) -std=c11 -fopenmp -fPIC -fvisibility=hidden $(MATH) -ffp-contract=off $(WARNINGS) $(INCLUDES) \
            $(DEFINES) $(CPPFLAGS) $(CFLAGS) -MMD -MP
LINK      = $(CC) -fopenmp $(CFLAGS) $(LDFLAGS)
PACKAGE_CFLAGS := $(shell $(PKG_CONFIG) --cflags $(PACKAGES) 2>/dev/null)
LIBS           := $(shell $(PKG_CONFIG) --libs $(PACKAGES) 2>/dev/null) $(OTHER_LIBS)

# With ISAS=baseline the kernels are built once, which is enough for an instrumented build.
ALL_ISAS := baseline $(if $(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2 avx512)
ISAS     := $(ALL_ISAS)
ISA_FLAGS_avx2   := -mavx2 -mfma
ISA_FLAGS_avx512 := -mfma -mavx512f -mavx512dq -mavx512vl -mprefer-vector-width=512

MODELS          := $(basename $(notdir $(wildcard src/models/*.c)))
LIBRARY_SOURCES := $(wildcard $(addprefix src/,$(addsuffix /*.c,base numerics formula law solver analysis equations \
                   compile case data results run explain api)))
PROGRAM_SOURCES := $(wildcard src/cli/*.c src/plot/*.c verify/*.c verify/*/*.c verify/*/*/*.c)

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
# A build for a check may take some models' kernels from the usual one, in the folder LENDER.
kernel_objects = $(foreach isa,$(2),$(3:%=$(1)/obj/kernels/%_$(isa).o))
KERNEL_OBJECTS  := $(call kernel_objects,$(BUILD),$(ISAS),$(filter-out $(BORROWED),$(MODELS))) \
                   $(call kernel_objects,$(LENDER),$(ALL_ISAS),$(BORROWED))
LIBRARY_OBJECTS := $(KERNEL_OBJECTS) $(call objects,$(LIBRARY_SOURCES)) $(BUILD)/obj/embedded.o
PROGRAM_OBJECTS := $(call objects,$(PROGRAM_SOURCES))

## all       build the program and the libraries (the default)
.PHONY: all FORCE
all: $(BUILD)/relaxfv $(BUILD)/librelaxfv.a $(BUILD)/librelaxfv.so

# Changes when the compiler or its flags do, so that objects of two builds never mix.
ALL_FLAGS := $(COMPILE) $(LDFLAGS) $(BORROWED) $(KERNEL_MATH) $(foreach isa,$(ISAS),$(ISA_FLAGS_$(isa)))
$(BUILD)/flags: FORCE
	@$(PKG_CONFIG) --print-errors --exists $(PACKAGES) || \
	    { echo 'Libraries are missing: run `make deps`, or see docs/install.md.' >&2; exit 1; }
	@mkdir -p $(@D)
	@echo '$(ALL_FLAGS)' | cmp -s - $@ || echo '$(ALL_FLAGS)' > $@

# `make V=1` shows whole commands.
show = $(if $(V),,@echo '  $(1) $@';)

$(BUILD)/obj/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(call show,CC) $(COMPILE) -c $< -o $@

# The plain statement cannot include anything of the library.
$(call objects,$(wildcard verify/references/plain/*.c)): private INCLUDES =

# A user's model is compiled at run time, from these sources and with these flags.
# The first three raise GCC's limits, which would leave a long residual as a call, and every loop
# around it scalar. The next two save a tenth of the compiler's time, and cost the kernels none. The
# last drops a pass that gains nothing on an out-of-order core, and slows D2Q9's loops by 5 to 8%.
MODEL_GCC_FLAGS := --param max-inline-insns-auto=2000 --param large-function-growth=10000 \
                   --param inline-unit-growth=1000 --param vect-epilogues-nomask=0 -fno-ipa-cp-clone \
                   -fno-schedule-insns2
MODEL_FLAGS := -std=gnu11 -O3 -fPIC -fvisibility=hidden $(MATH) $(KERNEL_MATH)
PLUGIN_DEFINES := -DGCC_FLAGS='"$(MODEL_GCC_FLAGS)"' \
                  -DMODEL_FLAGS='"$(MODEL_FLAGS)"' -DAVX2_FLAGS='"$(ISA_FLAGS_avx2)"' \
                  -DAVX512_FLAGS='"$(ISA_FLAGS_avx512)"'
$(call objects,src/compile/compiler.c src/compile/model_file.c): private DEFINES = $(PLUGIN_DEFINES)
$(call objects,src/compile/compiler.c src/compile/model_file.c): mk/build.mk

$(BUILD)/obj/embedded.o: mk/embed.sh $(wildcard include/relaxfv/* src/law/constants.h src/law/functions.h src/law/member_loops.h src/formula/lookup.h src/kernels/*.[ch] src/kernels/*/*) $(BUILD)/flags
	@mkdir -p $(@D)
	@sh mk/embed.sh $(CC) > $(@:.o=.c)
	$(call show,CC) $(COMPILE) -c $(@:.o=.c) -o $@

# Kernels are compiled for a model's shape, which a small program works out from the model.
SHAPE_SOURCES := mk/write_shape.c $(wildcard src/law/*.c src/numerics/*.c) src/base/error.c src/base/text.c
# The equilibrium waves of these can be far slower than their own, so they get fluxes for thick cells.
DIFFUSIVE_MODELS := jin_xin jin_xin_2d shallow_water
.PRECIOUS: $(BUILD)/obj/shapes/%.h
$(BUILD)/obj/shapes/%.h: %.c $(SHAPE_SOURCES) $(wildcard src/law/*.h src/numerics/*.h include/relaxfv/*) | $(BUILD)/flags
	@mkdir -p $(@D)
	$(call show,SHAPE) $(CC) -std=c11 $(INCLUDES) -DMODEL_FILE='"$<"' $(SHAPE_SOURCES) $(LDFLAGS) \
	    $(if $(filter $(notdir $*),$(DIFFUSIVE_MODELS)),-DMAY_BE_DIFFUSIVE=true) \
	    $$($(PKG_CONFIG) --libs lapacke) -lm -o $(@:.h=) && $(@:.h=) > $@

# Following every variable through the unrolled kernels would take much of the build's time.
KERNEL_CFLAGS ?= $(if $(filter -g,$(CFLAGS)),-g1)
model_flags  = -DMODEL_FILE='"$(1).c"' -DSHAPE_FILE='"$(BUILD)/obj/shapes/$(1).h"'
kernel_flags = $(KERNEL_MATH) $(ISA_FLAGS_$(2)) $(call model_flags,src/models/$(1)) -DKERNEL_SET=$(1)_$(2)
# GCC's report on each object's loops lies beside it, for `make vectorised`.
IS_GCC := $(if $(findstring clang,$(shell $(CC) --version 2>/dev/null)),,yes)
LOOP_REPORT = $(if $(IS_GCC),-fopt-info-vec-optimized-missed=$(@:.o=.loops))
define kernel_rule
$(BUILD)/obj/kernels/%_$(1).o: src/kernels/kernels.c $(BUILD)/obj/shapes/src/models/%.h $(BUILD)/flags
	@mkdir -p $$(@D) && rm -f $$(@:.o=.loops)
	$$(call show,CC) $$(COMPILE) $$(call kernel_flags,$$*,$(1)) $$(KERNEL_CFLAGS) $$(LOOP_REPORT) -c $$< -o $$@
endef
$(foreach isa,$(ISAS),$(eval $(call kernel_rule,$(isa))))

$(BUILD)/relaxfv: $(PROGRAM_OBJECTS) $(LIBRARY_OBJECTS)
	$(call show,LD) $(LINK) $^ $(LIBS) -o $@

$(BUILD)/$(SONAME): $(LIBRARY_OBJECTS)
	$(call show,LD) $(LINK) -shared -Wl,-soname,$(SONAME) $^ $(LIBS) -o $@

$(BUILD)/librelaxfv.so: $(BUILD)/$(SONAME)
	@ln -sf $(SONAME) $@

# One object with its inner names made local, so that they cannot clash with a program's own.
$(BUILD)/librelaxfv.a: $(LIBRARY_OBJECTS)
	@$(LD) -r $^ -o $(BUILD)/obj/relaxfv.o
	@$(OBJCOPY) --localize-hidden $(BUILD)/obj/relaxfv.o
	$(call show,AR) rm -f $@ && $(AR) rcs $@ $(BUILD)/obj/relaxfv.o

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
