/* The five learners of spec/algorithms.md in C with doubles, speaking the protocol.
 *
 *     cc -O2 -o port port.c -lm
 *     lipsearch conform --learner absolute -- ./port
 */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef double real;
enum { MAX_DIMENSION = 100, MAX_DEPTH = 56, BUCKETS = 1 << 16 };
typedef enum { CHECK_MIN, CHECK_MAX, SEARCH, EXPLOIT } Move;
typedef struct { real low, high; } Range;

typedef struct Cell {
    struct Cell *next_in_bucket, *older;
    Range s, y;
    bool min_queried, max_queried, dubious, settled, split;
    long long count;
    int depth;
    size_t bucket;
    int64_t index[];
} Cell;

static bool is_pricing, is_unchecked, rechecks, has_floor;
static int dimension;
static real lipschitz, top, ready;
static double horizon, roots, schedule;
static Cell *buckets[BUCKETS], *newest;

static Cell *cell; /* The round in progress. */
static Move move;
static real guess;

/* ---- The learners ---- */

static double cuts(int depth) { return ldexp(roots, depth); }
static real margin(void) { return lipschitz / cuts(cell->depth); }
static real length(Range range) { return range.high - range.low; }
static bool at_floor(void) { return has_floor && cuts(cell->depth) >= horizon; }

static real narrow(void) {
    if (is_pricing) return ready * margin();
    return fmax(4 * margin(), 4 * lipschitz / horizon);
}

static void begin(Cell *c, Range range, bool settled) { /* A0 */
    c->s = c->y = range;
    c->min_queried = c->max_queried = c->dubious = false;
    c->settled = settled;
}

static Cell *stored(int depth, const int64_t *index, Range inherited) {
    size_t size = dimension * sizeof *index;
    uint64_t hash = depth;
    for (int i = 0; i < dimension; i++) hash = (hash + index[i]) * 0x9E3779B97F4A7C15u;
    size_t bucket = hash >> 48;
    for (Cell *c = buckets[bucket]; c; c = c->next_in_bucket)
        if (c->depth == depth && !memcmp(c->index, index, size)) return c;
    Cell *born = calloc(1, sizeof *born + size);
    if (!born) exit(1);
    begin(born, inherited, false);
    memcpy(born->index, index, size);
    born->depth = depth;
    born->bucket = bucket;
    born->next_in_bucket = buckets[bucket];
    born->older = newest;
    return newest = buckets[bucket] = born;
}

static Cell *find(const double *x) { /* G1 */
    Range inherited = {0, top};
    for (int depth = 0; depth <= MAX_DEPTH; depth++) {
        int64_t index[MAX_DIMENSION];
        double n = cuts(depth);
        for (int i = 0; i < dimension; i++) index[i] = fmin(floor(x[i] * n), n - 1);
        Cell *c = stored(depth, index, inherited);
        if (!c->split) return c;
        inherited = c->y;
    }
    fputs("a cell is too small for doubles\n", stderr);
    exit(1);
}

static Move choose(void) {
    if (is_pricing) {
        if (length(cell->y) >= narrow()) return SEARCH;                    /* P1, V1 */
        if (!is_unchecked && cell->count + 1 > schedule) return CHECK_MAX; /* P3 */
        return EXPLOIT;                                                    /* P2, V2 */
    }
    if (is_unchecked) return at_floor() && length(cell->y) < narrow() ? EXPLOIT : SEARCH;
    if (!cell->min_queried) return CHECK_MIN; /* A1 */
    if (!cell->max_queried) return CHECK_MAX; /* A2 */
    return SEARCH;                            /* A9 */
}

static real guess_for(void) {
    if (is_pricing && move != SEARCH) return move == EXPLOIT ? cell->y.low : cell->y.high;
    if (move == CHECK_MIN) return cell->s.low;
    if (move == CHECK_MAX) return cell->s.high;
    return (cell->y.low + cell->y.high) / 2; /* M1 */
}

static void midpoint_query(bool too_high) {
    if (too_high) cell->y.high = fmin(cell->y.high, guess + margin()); /* M2 */
    else cell->y.low = fmax(cell->y.low, guess - margin());            /* M3 */
}

static bool fails(bool too_high) {
    if (move == CHECK_MAX) return !too_high && guess != top; /* A4, A5, P5, P6 */
    return too_high;                                         /* A3, P4 */
}

static void check(bool too_high) {
    cell->dubious |= fails(too_high);
    if (move == CHECK_MIN) cell->min_queried = true;
    else cell->max_queried = true;
    if (!(cell->min_queried && cell->max_queried)) return;
    if (cell->dubious) {
        cell->y = (Range){0, top}; /* A6 */
    } else if (cell->settled) {
        begin(cell, cell->s, true); /* A7 */
    } else {
        cell->y.low = fmax(0, cell->s.low - margin()); /* A8 */
        cell->y.high = fmin(top, cell->s.high + margin());
    }
}

static void after_query(void) {
    if (length(cell->y) < narrow()) {
        if (!at_floor()) cell->split = true;                /* A10, U2 */
        else if (!is_unchecked) begin(cell, cell->y, true); /* A11 */
    } else if (rechecks && length(cell->y) >= 2 * narrow()) {
        begin(cell, cell->y, false); /* R1 */
    }
}

static void sell(bool too_high) {
    cell->count = move == CHECK_MAX ? 0 : cell->count + 1; /* P3, P2 */
    if (fails(too_high)) {
        cell->y.low = 0, cell->y.high = top;
        cell->count = 0;
    }
}

static void observe(bool too_high) {
    if (move == SEARCH) {
        midpoint_query(too_high);
        if (!is_pricing) after_query();
    } else if (!is_unchecked) {
        (is_pricing ? sell : check)(too_high);
    }
}

/* ---- The protocol. Finding a key of the outermost object is all the JSON that it needs. ---- */

static char *field(char *line, const char *name) {
    size_t size = strlen(name);
    int nesting = 0;
    for (char *at = line; (at = strpbrk(at, "{}\"")); at++) {
        if (*at != '"') {
            nesting += *at == '{' ? 1 : -1;
            continue;
        }
        char *text = ++at;
        while (*(at += strcspn(at, "\\\"")) == '\\' && at[1]) at += 2;
        if (*at != '"') break;
        char *colon = at + 1 + strspn(at + 1, " \t");
        if (nesting == 1 && *colon == ':' && at == text + size && !strncmp(text, name, size))
            return colon + 1;
    }
    return NULL;
}

static bool says(char *line, const char *name, const char *prefix) {
    char *at = field(line, name);
    return at && !strncmp(at + strspn(at, " \""), prefix, strlen(prefix));
}

static double number(char **at) { /* "3/8", "0.375" or 0.375 */
    double value = strtod(*at + strspn(*at, " [\","), at);
    return **at == '/' ? value / strtod(*at + 1, at) : value;
}

static double setting(char *line, const char *name, double otherwise) {
    char *at = field(line, name);
    return at ? number(&at) : otherwise;
}

static double default_grid(void) {
    double n = fmax(1, floor(pow(horizon, 1.0 / (dimension + 1))) - 1);
    while (pow(n, dimension + 1) < horizon) n++;
    return n;
}

static const char *start(char *line) {
    for (Cell *older; newest; newest = older) {
        older = newest->older;
        buckets[newest->bucket] = NULL;
        free(newest);
    }
    if (says(line, "reading", "printed")) return "{\"unsupported\": \"the printed reading\"}";
    is_pricing = says(line, "learner", "pricing");
    is_unchecked = strstr(line, "-unchecked");
    rechecks = says(line, "learner", "absolute-rechecking");
    has_floor = !says(line, "floor", "false");
    dimension = setting(line, "dimension", 1);
    lipschitz = setting(line, "lipschitz", 1);
    horizon = setting(line, "horizon", 1);
    roots = is_pricing ? setting(line, "grid", default_grid()) : dimension == 1 ? 8 : 1;
    schedule = setting(line, "schedule", roots);
    ready = setting(line, "ready", 10);
    top = is_pricing || dimension == 1 ? lipschitz : 8 * lipschitz;
    return "{\"ok\": true}";
}

#ifndef PORT_AS_LIBRARY
int main(void) {
    static char line[1 << 20];
    while (fgets(line, sizeof line, stdin)) {
        if (says(line, "op", "start")) {
            puts(start(line));
        } else if (says(line, "op", "guess")) {
            double x[MAX_DIMENSION];
            char *at = field(line, "context");
            for (int i = 0; i < dimension; i++) x[i] = number(&at);
            cell = find(x);
            move = choose();
            guess = guess_for();
            printf("{\"guess\": \"%.17g\"}\n", (double)guess);
        } else if (says(line, "op", "observe")) {
            observe(setting(line, "signal", 0) == 1);
        }
        fflush(stdout);
    }
    return 0;
}
#endif
