# wlspic. `make help` lists the targets; docs/building.md explains the variables.

BUILD ?= build
CFLAGS ?= -O2 -g
# Line tables only: full debugging information makes the kernels much slower to compile.
KERNEL_CFLAGS ?= -O3 -g1 --param vect-epilogues-nomask=0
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
