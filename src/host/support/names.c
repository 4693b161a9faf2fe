#include "names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

int find_name(const char *const *names, const char *name) {
    for (int i = 0; names[i]; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

int find_word(const char *const *names, const char *word) {
    int exact = find_name(names, word);
    int found = -1;
    for (int i = 0; exact < 0 && names[i]; i++) {
        if (strcasecmp(names[i], word) != 0)
            continue;
        if (found >= 0)
            return -1;
        found = i;
    }
    return exact >= 0 ? exact : found;
}

static int least(int a, int b) {
    return a < b ? a : b;
}

/* Edits, swaps of neighbours included, that turn one word into the other; case is free. */
static int edit_distance(const char *a, const char *b) {
    int rows = (int)strnlen(a, LONGEST_WORD);
    int columns = (int)strnlen(b, LONGEST_WORD);
    int cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            int differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            cost[i][j] =
                least(cost[i - 1][j - 1] + differ, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

/* Edits per letter, so that short names do not win by default. An abbreviation counts as near. */
static double remoteness(const char *name, const char *wrong) {
    size_t longer = strnlen(name, LONGEST_WORD);
    if (strnlen(wrong, LONGEST_WORD) > longer)
        longer = strnlen(wrong, LONGEST_WORD);
    double share = edit_distance(name, wrong) / (double)(longer + 1);
    return strnlen(wrong, 3) > 2 && strstr(name, wrong) ? share / 2 : share;
}

Suggestion suggest_name(const char *const *names, const char *wrong) {
    Suggestion suggestion = {"none is defined"};
    if (!names[0])
        return suggestion;
    const char *nearest = names[0];
    double least_remote = remoteness(nearest, wrong);
    for (int i = 1; names[i]; i++) {
        double remote = remoteness(names[i], wrong);
        nearest = remote < least_remote ? names[i] : nearest;
        least_remote = remote < least_remote ? remote : least_remote;
    }
    snprintf(suggestion.text, sizeof suggestion.text, "did you mean '%s'? Valid here:", nearest);
    for (int i = 0; names[i]; i++) {
        size_t used = strlen(suggestion.text);
        snprintf(suggestion.text + used, sizeof suggestion.text - used, "%s %s", i ? "," : "",
                 names[i]);
    }
    return suggestion;
}

bool is_plain_word(const char *text) {
    static const char allowed[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    size_t length = strlen(text);
    return length > 0 && length <= LONGEST_WORD && strspn(text, allowed) == length &&
           strchr(allowed + 11, *text);
}
