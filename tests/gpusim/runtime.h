/* What the two halves of the stand-in for cudart share. */
#ifndef GPUSIM_RUNTIME_H
#define GPUSIM_RUNTIME_H

#include "machine.h"

#include <cuda_runtime_api.h>

enum { FAULT_BYTES = 600 };

/* Empty until a kernel faults. As on a GPU, every later call then fails. */
extern char fault_message[FAULT_BYTES];

/* Notes an error for cudaGetLastError, and returns it or the standing fault. */
cudaError_t outcome_of(cudaError_t error);

/* graphs.c. During a capture, this keeps a copy of a call to be replayed, and returns true. */
bool record_call(cudaError_t (*replay)(const void *), const void *call, size_t bytes);
/* For calls that a capture forbids: true, and the capture is spoilt, if one is under way. */
bool breaks_capture(void);

#endif
