# The fuzzers, which need clang's libFuzzer.

FUZZ ?= expression case csv mesh image terrain checkpoint
FUZZ_SECONDS ?= 600

# The kernels are checked, but give the fuzzer no feedback, which would slow it tenfold.
.PHONY: fuzz
fuzz:
	@$(MAKE) BUILD=$(BUILD)/fuzz CC=clang NVCC= VECTORS= \
	    KERNEL_CFLAGS='-O1 -g1 -Wno-pass-failed -fno-sanitize=fuzzer-no-link' \
	    SANITIZE='$(SANITIZERS) -fsanitize=fuzzer-no-link' $(FUZZ:%=run-fuzzer-%)

run-fuzzer-%: $(BUILD)/fuzz-%
	@tests/fuzz/run $(BUILD) $(FUZZ_SECONDS) $*

.PRECIOUS: $(BUILD)/fuzz-%
$(BUILD)/fuzz-%: tests/fuzz/entry.c $(BUILD)/tests/fuzz/targets.o $(OBJECTS)
	$(LINK) $(C_FLAGS) -fsanitize=fuzzer -DTARGET=fuzz_$* $< $(LIBS)
