#include "files.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

Path make_path(const char *format, ...) {
    Path path;
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(path.text, sizeof path.text, format, arguments) >= (int)sizeof path.text)
        path.text[0] = '\0';
    va_end(arguments);
    return path;
}

wlspic_status file_failure(wlspic_error *error, const char *verb, const char *path) {
    return fail(error, WLSPIC_RESOURCE_FAILED, "cannot %s '%s': %s", verb, path, strerror(errno));
}

wlspic_status make_folder(const char *path, wlspic_error *error) {
    Path partial = make_path("%s/", path);
    for (char *slash = partial.text; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (mkdir(partial.text, 0777) != 0 && errno != EEXIST)
            return file_failure(error, "create the folder", partial.text);
        *slash = '/';
    }
    struct stat status;
    if (!*path || stat(partial.text, &status) != 0)
        return file_failure(error, "use as a folder", path);
    return WLSPIC_OK;
}

static wlspic_status make_next_folder(const char *folder, Path *path, wlspic_error *error) {
    for (int number = 1;; number++) {
        *path = make_path("%s/earlier-%d", folder, number);
        if (mkdir(path->text, 0777) == 0)
            return WLSPIC_OK;
        if (errno != EEXIST)
            return file_failure(error, "create the folder", path->text);
    }
}

wlspic_status set_aside(const char *folder, const char *const *names, Path *moved_to,
                        wlspic_error *error) {
    moved_to->text[0] = '\0';
    for (; *names; names++) {
        Path old = make_path("%s/%s", folder, *names);
        struct stat status;
        if (lstat(old.text, &status) != 0)
            continue;
        if (!moved_to->text[0])
            TRY(make_next_folder(folder, moved_to, error));
        if (rename(old.text, make_path("%s/%s", moved_to->text, *names).text) != 0)
            return file_failure(error, "move aside", old.text);
    }
    return WLSPIC_OK;
}

wlspic_status write_file(const char *folder, const char *name, void (*write)(FILE *, const void *),
                         const void *content, wlspic_error *error) {
    Path path = make_path("%s/%s", folder, name);
    Path temporary = make_path("%s/%s.part", folder, name);
    FILE *file = fopen(temporary.text, "wb");
    if (!file)
        return file_failure(error, "write", path.text);
    write(file, content);
    bool whole = !ferror(file);
    if (fclose(file) == 0 && whole && rename(temporary.text, path.text) == 0)
        return WLSPIC_OK;
    wlspic_status status = file_failure(error, "write", path.text);
    remove(temporary.text);
    return status;
}
