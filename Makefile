# wlspic. `make help` lists the targets; docs/building.md explains the variables.

BUILD ?= build
# Line tables only: full debugging information is much slower to compile.
CFLAGS ?= -O2 -g1
# The kernels' hot loops ask for inlining and unrolling themselves, so -O3 would add only time.
KERNEL_CFLAGS ?= -O2 -ftree-vectorize -fvect-cost-model=dynamic --param vect-epilogues-nomask=0 \
    --param sccvn-max-alias-queries-per-access=100
NVCC ?= $(shell command -v nvcc || ls /usr/local/cuda/bin/nvcc 2>/dev/null)
WARNINGS := -Wall -Wextra -Wshadow $(if $(WERROR),-Werror)

ifeq ($(MAKELEVEL)$(filter -j%,$(MAKEFLAGS)),0)
MAKEFLAGS += -j$(shell nproc)
endif
MAKEFLAGS += --no-print-directory
.DELETE_ON_ERROR:
.SUFFIXES:

# `make deps GOAL` installs first, then starts afresh so that GOAL finds what was installed.
ifneq ($(filter deps,$(MAKECMDGOALS)),)
LATER_GOALS := $(filter-out deps,$(MAKECMDGOALS))
.PHONY: deps $(LATER_GOALS)
deps:
	@scripts/install-deps $(if $(filter-out all demo install uninstall dist,$(LATER_GOALS)),--develop)
	$(if $(LATER_GOALS),@$(MAKE) $(LATER_GOALS))
$(LATER_GOALS): deps
	@:
else
include mk/library.mk
include mk/tests.mk
include mk/fuzz.mk
include mk/profiling.mk
include mk/install.mk
endif
