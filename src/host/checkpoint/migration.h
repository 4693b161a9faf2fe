/* Bringing the records of an older checkpoint up to today's format, one format at a time. */
#ifndef CHECKPOINT_MIGRATION_H
#define CHECKPOINT_MIGRATION_H

#include "archive.h"
#include "host/case/problem.h"

/* The checkpoint must be of this problem. Its file is not changed. */
void migrate(Archive *archive, const Problem *problem);

#endif
