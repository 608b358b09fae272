/* The projection onto a sum of orthants and second-order cones, and a main that speaks ejacheck's
 * protocol (docs/protocol.md).
 *
 *     cc -O2 -o cones cones.c -lm && ejacheck run --command ./cones
 *
 * It finds what it needs by searching the line. A larger program should use a JSON library.
 */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void project_orthant(double *x, int n) {
    for (int i = 0; i < n; i++) x[i] = fmax(x[i], 0);
}

void project_spin(double *x, int n) {
    double t = x[0], r = 0;
    for (int i = 1; i < n; i++) r = hypot(r, x[i]);
    if (r <= t) return;
    x[0] = fmax(t + r, 0) / 2;
    for (int i = 1; i < n; i++) x[i] = x[0] > 0 ? x[i] * (x[0] / r) : 0;
}

/* Where the value of the next such key begins, or NULL. */
static char *after(char *text, const char *key) {
    char *found = strstr(text, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), ": ") : NULL;
}

static void answer(char *line) {
    double *x = malloc(strlen(line) * sizeof *x);
    char *at = after(line, "\"x\"");
    int n = 0;
    while (*at != ']') x[n++] = strtod(at + 1, &at);

    for (char *block = line; (block = after(block, "\"family\""));) {
        int size = atoi(after(block, "\"size\"")), start = atoi(after(block, "\"start\""));
        (strncmp(block, "\"spin\"", 6) ? project_orthant : project_spin)(x + start, size);
    }

    printf("{\"result\": [");
    for (int i = 0; i < n; i++) printf("%s%.17g", i ? ", " : "", x[i]);
    puts("]}");
    free(x);
}

int main(void) {
    char *line = NULL;
    size_t room = 0;
    setvbuf(stdout, NULL, _IOLBF, 0); /* or an answer would wait in the buffer */
    puts("{\"protocol\": 1, \"name\": \"cones\", \"layout\": \"scs\", "
         "\"families\": [\"orthant\", \"spin\"], \"operations\": [\"project\"]}");
    while (getline(&line, &room, stdin) > 0) answer(line);
    free(line);
    return 0;
}
