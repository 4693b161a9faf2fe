#include "archive.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "checkpoints are little-endian");

typedef struct {
    char magic[8];
    uint64_t format;
} Header;

/* Its data follow, padded to whole words. */
typedef struct {
    char name[40];
    uint64_t bytes;
} Record;

static const Header own_header = {{'W', 'L', 'S', 'P', 'I', 'C', 'C', 'K'}, CHECKPOINT_FORMAT};

static size_t padded(size_t bytes) {
    return (bytes + 7) / 8 * 8;
}

static uint64_t checksum(const char *data, size_t size) {
    return crc32_z(0, (const Bytef *)data, size);
}

void archive_fault(Archive *archive, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!archive->fault[0])
        vsnprintf(archive->fault, sizeof archive->fault, format, arguments);
    va_end(arguments);
}

/* The checksum is tested before the format, which may be what is damaged. */
ArchiveHealth open_archive(Archive *archive, const char *path) {
    *archive = (Archive){.is_loading = true};
    const Mapping *file = &archive->file;
    if (!map_file(path, &archive->file))
        archive_fault(archive, "%s", strerror(errno));
    else if (file->size < sizeof(Header) + sizeof(uint64_t) || file->size % 8 != 0)
        archive_fault(archive, "it has been cut short");
    else if (memcmp(file->data, own_header.magic, sizeof own_header.magic) != 0)
        archive_fault(archive, "it does not start as a checkpoint does");
    if (archive->fault[0])
        return ARCHIVE_DAMAGED;
    archive->size = file->size - sizeof(uint64_t);
    if (*(const uint64_t *)(file->data + archive->size) != checksum(file->data, archive->size)) {
        archive_fault(archive, "its checksum does not match its content");
        return ARCHIVE_DAMAGED;
    }
    const uint64_t format = ((const Header *)file->data)->format;
    if (format <= CHECKPOINT_FORMAT)
        return ARCHIVE_WHOLE;
    archive_fault(archive, "it has format %llu, from a later wlspic; this one reads up to %d",
                  (unsigned long long)format, CHECKPOINT_FORMAT);
    return ARCHIVE_NEWER;
}

void close_archive(Archive *archive) {
    unmap_file(&archive->file);
    free(archive->data);
    archive->data = NULL;
}

static const Record *find_record(Archive *archive, const char *name) {
    for (size_t at = sizeof(Header); !archive->fault[0] && at + sizeof(Record) <= archive->size;) {
        const Record *record = (const Record *)(archive->file.data + at);
        at += sizeof *record;
        if (record->bytes > archive->size - at)
            break;
        if (strncmp(record->name, name, sizeof record->name) == 0)
            return record;
        at += padded(record->bytes);
    }
    archive_fault(archive, "it lacks the record '%s'", name);
    return NULL;
}

/* Cleared room at the end, or NULL. */
static void *extend(Archive *archive, size_t bytes) {
    if (archive->size + bytes > archive->capacity) {
        archive->capacity = (archive->size + bytes) / 8 * 9 + 4096;
        char *data = archive->fault[0] ? NULL : realloc(archive->data, archive->capacity);
        if (data)
            archive->data = data;
        else
            archive_fault(archive, "there is not enough memory");
    }
    if (archive->fault[0])
        return NULL;
    archive->size += bytes;
    return memset(archive->data + archive->size - bytes, 0, bytes);
}

static void *add_record(Archive *archive, const char *name, size_t bytes) {
    Header *header = archive->size == 0 ? extend(archive, sizeof *header) : NULL;
    if (header)
        *header = own_header;
    Record *record = extend(archive, sizeof *record + padded(bytes));
    if (!record)
        return NULL;
    snprintf(record->name, sizeof record->name, "%s", name);
    record->bytes = bytes;
    return record + 1;
}

void *archive_record(Archive *archive, const char *name, size_t bytes) {
    if (!archive->is_loading)
        return add_record(archive, name, bytes);
    const Record *record = find_record(archive, name);
    if (record && record->bytes == bytes)
        return (void *)(record + 1);
    archive_fault(archive, "its record '%s' does not have the size that the case needs", name);
    return NULL;
}

void transfer(Archive *archive, const char *name, void *value, size_t bytes) {
    void *record = archive_record(archive, name, bytes);
    if (record && bytes > 0)
        memcpy(archive->is_loading ? value : record, archive->is_loading ? record : value, bytes);
}

const void *find_list(Archive *archive, const char *name, size_t element_bytes, int64_t *count) {
    const Record *record = find_record(archive, name);
    *count = record ? (int64_t)(record->bytes / element_bytes) : 0;
    const void *list = archive_record(archive, name, *count * element_bytes);
    *count = list ? *count : 0;
    return list;
}

void write_archive(FILE *file, const void *content) {
    const Archive *archive = content;
    fwrite(archive->data, 1, archive->size, file);
    fwrite(&(uint64_t){checksum(archive->data, archive->size)}, sizeof(uint64_t), 1, file);
}
