/* The fuzzers' first inputs, and those with which they once found a fault. A name that starts with
 * "good" must be accepted, and any other refused with a message. */
#include "fuzz/targets.h"
#include "harness.h"
#include "host/support/files.h"
#include "kernels/backend.h"

#include <glob.h>

static const struct {
    const char *name;
    FuzzTarget *target;
} targets[] = {{"expression", fuzz_expression},
               {"case", fuzz_case},
               {"csv", fuzz_csv},
               {"mesh", fuzz_mesh},
               {"image", fuzz_image},
               {"terrain", fuzz_terrain},
               {"checkpoint", fuzz_checkpoint}};

LOOP_TEST(HOST, kept_inputs_are_accepted_or_refused, COUNT(targets)) {
    const bool runs_cases =
        targets[_i].target == fuzz_case || targets[_i].target == fuzz_checkpoint;
    if (runs_cases && VARIANT_COUNT == 1)
        skip_test();
    glob_t found;
    ck_assert_int_eq(
        glob(make_path("tests/fuzz/corpus/%s/*", targets[_i].name).text, 0, NULL, &found), 0);
    for (char **path = found.gl_pathv; *path; path++) {
        Mapping file;
        wlspic_error error = {""};
        ck_assert(map_file(*path, &file));
        const wlspic_status status =
            targets[_i].target((const uint8_t *)file.data, file.size, &error);
        const bool is_good = strncmp(base_name(*path), "good", 4) == 0;
        ck_assert_msg(is_good ? status == WLSPIC_OK : status && error.message[0], "%s gives %d: %s",
                      *path, status, error.message);
        unmap_file(&file);
    }
    globfree(&found);
}
