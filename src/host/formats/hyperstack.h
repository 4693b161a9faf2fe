/* What a TIFF file's description says of its pages: which slice, channel and time frame each is. */
#ifndef FORMATS_HYPERSTACK_H
#define FORMATS_HYPERSTACK_H

#include "decoder.h"

typedef enum { STACK_Z, STACK_C, STACK_T, STACK_AXES } StackAxis;

typedef struct {
    int64_t pages; /* 0 if it says nothing, and every page is a slice */
    int64_t size[STACK_AXES], stride[STACK_AXES];
    bool is_imagej; /* whose pages may all follow one directory */
} Hyperstack;

/* It knows ImageJ's, OME's and tifffile's. `samples` are those of a pixel. */
bool describe_hyperstack(Decoder *decoder, const char *description, int samples, Hyperstack *stack);
/* Whether a page is of the channel and the frame that were chosen. */
bool is_chosen_page(const Decoder *decoder, const Hyperstack *stack, int64_t page);

#endif
