/* What the writers of JSON share. */
#ifndef SUPPORT_JSON_H
#define SUPPORT_JSON_H

#include "files.h"

#include <jansson.h>

/* JSON takes only UTF-8, and a path or a message may be anything. If it is not UTF-8, each byte
 * beyond ASCII becomes '?'. */
json_t *lenient_string(const char *text);
/* The string under `key`, or "". */
const char *json_text(const json_t *object, const char *key);

FileWriter write_json; /* of a json_t, indented */

#endif
