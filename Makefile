# relaxfv. `make help` lists the targets.

BUILD  ?= build
CFLAGS ?= -O3 -g
PKG_CONFIG ?= pkg-config
JOBS   ?= $(shell nproc)

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:

ifneq ($(and $(filter deps bench-deps clean,$(MAKECMDGOALS)),$(word 2,$(MAKECMDGOALS))),)
# `make deps test`: the other goals must not start, or look for libraries, before deps is done.
.NOTPARALLEL:
.PHONY: $(MAKECMDGOALS)
$(MAKECMDGOALS):
	@$(MAKE) --no-print-directory $@
else
# Parallel unless told otherwise; a make that one of our recipes starts shares these jobs.
ifndef RELAXFV_JOBS_SET
MAKEFLAGS += -j$(JOBS)
export RELAXFV_JOBS_SET := 1
endif
include mk/build.mk mk/python.mk mk/install.mk mk/check.mk mk/bench.mk

.PHONY: help deps clean
help:
	@sed -n 's/^## //p' Makefile mk/*.mk

## deps      install the missing Debian packages for building, testing and plotting
deps:
	@sh mk/deps.sh

## clean     remove everything built
clean:
	rm -rf $(BUILD)
endif
