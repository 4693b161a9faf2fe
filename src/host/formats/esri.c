/* ESRI's ASCII grid: keys with their values, and then the heights by rows from the north. */
#include "foreign.h"
#include "heights.h"
#include "host/support/names.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

/* dx and dy are GDAL's, for cells that are not square. */
#define KEY_NAMES                                                                           \
    NAMES("ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "dx", "dy", \
          "cellsize", "nodata_value")
enum { COUNTS = 0, CORNER = 2, CENTRE = 4, SIDES = 6, CELL_SIZE = 8, MISSING, KEYS };

typedef struct {
    Guard *guard;
    Location at;
    const char *next;
    char word[LONGEST_NUMBER + 1]; /* the last that was taken; empty at the end */
} Words;

static void take_word(Words *words) {
    for (; isspace((unsigned char)*words->next); words->next++)
        words->at.line += *words->next == '\n' || (*words->next == '\r' && words->next[1] != '\n');
    const size_t length = strcspn(words->next, " \t\n\v\f\r");
    if (length > LONGEST_NUMBER)
        reject(words->guard, words->at, "'%.20s...' is not a number; spaces must part the heights",
               words->next);
    memcpy(words->word, words->next, length);
    words->word[length] = '\0';
    words->next += length;
}

/* ArcGIS writes a decimal comma in some locales. */
static double word_as_number(const Words *words) {
    char text[sizeof words->word];
    memcpy(text, words->word, sizeof text);
    if (strchr(text, ','))
        *strchr(text, ',') = '.';
    double value = NAN;
    if (strcasecmp(text + (*text == '-'), "nan") != 0 && !parse_number(text, &value))
        reject(words->guard, words->at, "'%s' is not a number%s", words->word,
               look_alike_hint(words->word));
    return value;
}

static int find_header_key(const char *word) {
    for (int key = 0; key < KEYS; key++)
        if (strcasecmp(KEY_NAMES[key], word) == 0)
            return key;
    return -1;
}

/* Those that it lacks are NaN. It leaves the first height in `words`. */
static void read_keys(Words *words, double value[KEYS]) {
    for (int key = 0; key < KEYS; key++)
        value[key] = key == MISSING ? -9999 : NAN;
    for (int key; (key = find_header_key(words->word)) >= 0; take_word(words)) {
        take_word(words);
        value[key] = word_as_number(words);
    }
}

static Heights place_grid(const Words *words, const double value[KEYS]) {
    const Location file = {words->at.source, 0, 0};
    Heights heights;
    for (int k = 0; k < 2; k++) {
        const double count = value[COUNTS + k];
        if (!(count >= 1 && count == floor(count) &&
              value[COUNTS] * value[COUNTS + 1] <= INT32_MAX))
            reject(words->guard, file,
                   "its header needs whole numbers ncols and nrows, for at most 2^31 cells");
        heights.size[k] = (int)count;
        heights.cell[k] = isnan(value[SIDES + k]) ? value[CELL_SIZE] : value[SIDES + k];
        if (!(heights.cell[k] > 0))
            reject(words->guard, file, "its header needs a cellsize above 0");
        if (isnan(value[CORNER + k]) == isnan(value[CENTRE + k]))
            reject(words->guard, file, "its header needs either %s or %s", KEY_NAMES[CORNER + k],
                   KEY_NAMES[CENTRE + k]);
        heights.corner[k] =
            isnan(value[CORNER + k]) ? value[CENTRE + k] - heights.cell[k] / 2 : value[CORNER + k];
    }
    return heights;
}

static Words open_words(Guard *guard, const char *path, Location named_at) {
    Words words = {guard, {path, 1, 1}, as_text(guard, load_file(guard, path, named_at)), ""};
    if (words.next &&
        strcspn(words.next + strspn(words.next, " \t\r\n"), " \t\r\n") <= LONGEST_NUMBER)
        take_word(&words);
    if (find_header_key(words.word) >= 0)
        return words;
    refuse_foreign(guard, path, named_at);
    reject(guard, named_at,
           "%s is neither a GeoTIFF nor an ESRI ASCII grid, which starts with 'ncols'; "
           "gdal_translate converts most rasters to those",
           path);
}

/* A header often gives the mark of a missing height with more digits than the rows do. */
Heights read_esri_grid(Guard *guard, const char *path, Location named_at) {
    Words words = open_words(guard, path, named_at);
    double value[KEYS];
    read_keys(&words, value);
    Heights heights = place_grid(&words, value);
    const size_t columns = heights.size[0];
    const size_t count = columns * heights.size[1];
    const size_t room = (size_t)fmin((double)count, (double)strlen(words.next) + 1);
    heights.height = allocate(guard, room, sizeof *heights.height);
    size_t found = 0;
    for (; *words.word; found++, take_word(&words)) {
        const double height = word_as_number(&words);
        if (found < count && room == count)
            heights.height[count - (found / columns + 1) * columns + found % columns] =
                fabs(height - value[MISSING]) <= 1e-6 * fabs(value[MISSING]) ? NAN : height;
    }
    if (found != count)
        reject(guard, (Location){path, 0, 0}, "it has %zu heights, but its header says %d x %d",
               found, heights.size[0], heights.size[1]);
    return heights;
}
