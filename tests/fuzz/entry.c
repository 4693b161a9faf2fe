/* Built once for each TARGET. Beyond what the sanitizers see, a refusal must have a message. */
#include "targets.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    wlspic_error error = {""};
    if (TARGET(data, size, &error) != WLSPIC_OK && !error.message[0])
        abort();
    return 0;
}
