/* A second port of the paper's five learners, written from spec/ alone.
 * The environment variable FAULT switches on a fault of second.py, and VARIANT a legal choice.
 * -DREAL=float gives single precision. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef REAL
#define REAL double
#endif
typedef REAL real;
typedef struct { real low, high; } Range;
typedef struct Cell {
    struct Cell *next, *parent;
    int64_t *key, count;
    Range s, y;
    int depth, split, queried, dubious, settled, rechecked, visited;
} Cell;

static const char *fault, *variant;
#define FAULT(name) (!strcmp(fault, name))
#define VARIANT(name) (!strcmp(variant, name))

static int pricing, unchecked, rechecking, d, has_floor, at_max;
static int64_t horizon, grid, schedule, cells;
static real L, top, ready;
static Cell **table, *current;
static size_t slots;

/* The value of a field of the outermost object. */
static const char *field(const char *line, const char *name) {
    size_t n = strlen(name);
    int depth = 0;
    for (const char *p = line; *p; p++) {
        if (*p == '{' || *p == '[') depth++;
        if (*p == '}' || *p == ']') depth--;
        if (*p != '"') continue;
        const char *text = ++p;
        while (*p != '"') p += *p == '\\' ? 2 : 1;
        const char *after = p + 1 + strspn(p + 1, " \t");
        if (*after == ':' && (depth == 1 || FAULT("nested-field")) && (size_t)(p - text) == n &&
            !strncmp(text, name, n))
            return after + 1 + strspn(after + 1, " \t");
    }
    return NULL;
}

static int is(const char *value, const char *text) {
    return value && !strncmp(value + 1, text, strlen(text)) && value[strlen(text) + 1] == '"';
}

static double number(const char *p) {
    char buffer[64], *end;
    if (*p == '"') p++;
    if (FAULT("token-64")) {
        snprintf(buffer, sizeof buffer, "%.63s", p);
        p = buffer;
    }
    double x = strtod(p, &end);
    if (*end != '/') return x;
    if (FAULT("fraction-int64")) return (double)strtoll(p, NULL, 10) / strtoll(end + 1, NULL, 10);
    return x / strtod(end + 1, NULL);
}

static size_t slot(const Cell *parent, const int64_t *key) {
    uint64_t h = parent ? parent->depth : 0;
    h += (uintptr_t)parent;
    for (int i = 0; i < d; i++) h = (h ^ h >> 29 ^ key[i]) * 0x9E3779B97F4A7C15u;
    return (h >> 20) % slots;
}

static void clear(void) {
    for (size_t i = 0; i < slots; i++)
        for (Cell *c = table[i], *next; c; c = next) next = c->next, free(c->key), free(c);
    free(table);
    table = calloc(slots = 1024, sizeof *table);
    cells = 0;
}

static void grow(void) {
    Cell **old = table;
    size_t n = slots;
    table = calloc(slots *= 2, sizeof *table);
    for (size_t i = 0; i < n; i++)
        for (Cell *c = old[i], *next; c; c = next) {
            size_t at = slot(c->parent, c->key);
            next = c->next, c->next = table[at], table[at] = c;
            if (FAULT("rehash-loses-count")) c->count = 0;
            if (FAULT("rehash-loses-dubious")) c->dubious = 0;
        }
    free(old);
}

static void begin(Cell *c, Range r) {
    c->s = c->y = r;
    c->queried = c->dubious = c->settled = 0;
}

static Cell *find(Cell *parent, const int64_t *key) {
    for (Cell *c = table[slot(parent, key)]; c; c = c->next)
        if (c->parent == parent && !memcmp(c->key, key, d * sizeof *key)) return c;
    if (FAULT("cache-10000") && !parent && cells >= 10000) clear();
    if (++cells > (int64_t)slots) grow();
    Cell *c = calloc(1, sizeof *c);
    size_t at = slot(parent, key);
    c->key = memcpy(malloc(d * sizeof *key), key, d * sizeof *key);
    c->parent = parent, c->next = table[at], table[at] = c;
    c->depth = parent ? parent->depth + 1 : 0;
    begin(c, parent ? parent->y : (Range){0, top});
    if (parent && FAULT("child-inherits-dubious")) c->dubious = parent->dubious;
    return c;
}

static int reaches(int64_t n) {
    unsigned __int128 power = 1;
    uint64_t wrapped = 1;
    for (int i = 0; i <= d; i++) {
        wrapped *= n;
        if (power < (uint64_t)horizon) power *= n;
    }
    return FAULT("power-wraps") ? wrapped >= (uint64_t)horizon : power >= (uint64_t)horizon;
}

static int64_t default_grid(void) {
    int64_t low = 1, high = 1000000000;
    while (low < high) {
        int64_t middle = (low + high) / 2;
        if (reaches(middle)) high = middle;
        else low = middle + 1;
    }
    return low;
}

static void start(const char *line) {
    const char *name = field(line, "learner"), *p;
    pricing = is(name, "pricing") || is(name, "pricing-unchecked");
    unchecked = is(name, "absolute-unchecked") || is(name, "pricing-unchecked");
    rechecking = is(name, "absolute-rechecking");
    if (!(pricing || unchecked || rechecking || is(name, "absolute")) ||
        is(field(line, "reading"), "printed")) {
        puts("{\"unsupported\": \"learner or reading\"}");
        return;
    }
    int old_d = d;
    real old_l = L;
    int64_t old_horizon = horizon;
    d = atoi(field(line, "dimension"));
    L = number(field(line, "lipschitz"));
    horizon = atoll(field(line, "horizon"));
    if (FAULT("horizon-wraps-32")) horizon = (uint32_t)horizon ? (uint32_t)horizon : 1;
    has_floor = !(p = field(line, "floor")) || *p == 't';
    grid = (p = field(line, "grid")) ? atoll(p) : default_grid();
    schedule = (p = field(line, "schedule")) ? atoll(p) : grid;
    if (!p && FAULT("schedule-of-default-grid")) schedule = default_grid();
    if (FAULT("schedule-int32")) schedule = (int32_t)schedule;
    if ((p = field(line, "ready"))) ready = number(p);
    else if (!ready || !FAULT("stale-ready")) ready = 10;
    if (FAULT("ready-whole")) ready = floor(ready);
    top = pricing || d == 1 ? L : 8 * L;
    if (FAULT("top-4d") && !pricing && d > 1) top = 4 * d * L;
    if (!(FAULT("same-start-keeps-cells") && d == old_d && L == old_l && horizon == old_horizon))
        clear();
    current = NULL;
    puts("{\"ok\": true}");
}

static double side(const Cell *c) { return pricing ? grid : ldexp(d == 1 ? 8 : 1, c->depth); }
static real margin(const Cell *c) { return L / (real)side(c); }
static real length(Range r) { return r.high - r.low; }
static real middle(Range r) { return (r.low + r.high) / 2; }

static real narrow(const Cell *c) {
    if (pricing) return ready * margin(c);
    if (FAULT("no-floor-drops-4L/T") && !has_floor) return 4 * margin(c);
    return fmax(4 * margin(c), 4 * L / (real)horizon);
}

static int at_floor(const Cell *c) {
    if (FAULT("depth-cap-32") && c->depth >= 32) return 1;
    if (FAULT("floor-log2f")) return has_floor && log2(side(c)) >= ceilf(log2f(horizon));
    if (FAULT("floor-strict")) return has_floor && side(c) > horizon;
    return has_floor && side(c) >= horizon;
}

static int is_top(real end) { return FAULT("top-is-close") ? top - end < 1e-6 * top : end == top; }

static void spoil(int64_t *key) {
    if (FAULT("flat-index-wraps")) {
        uint64_t flat = 0;
        for (int i = 0; i < d; i++) flat = flat * grid + key[i], key[i] = 0;
        key[0] = flat;
    }
    if (FAULT("key-without-separator")) {
        uint64_t h = 0;
        char text[24];
        for (int i = 0; i < d; key[i++] = 0) {
            sprintf(text, "%lld", (long long)key[i]);
            for (char *p = text; *p; p++) h = h * 1099511628211u + *p;
        }
        key[0] = h;
    }
    for (int i = 0; i < d; i++) {
        if (FAULT("index-21-bits")) key[i] &= (1 << 21) - 1;
        if (FAULT("index-saturates-32") && key[i] > INT32_MAX) key[i] = INT32_MAX;
    }
}

static Cell *locate(double *x) {
    int64_t key[100], m = pricing ? grid : d == 1 ? 8 : 1;
    int lower = VARIANT("lower"), by_axis = VARIANT("by-axis");
    for (int i = 0; i < d; i++) {
        double place = x[i] * m;
        key[i] = lower || (by_axis && i % 2) ? fmax(ceil(place) - 1, 0) : floor(place);
        if (key[i] >= m && !(FAULT("one-clamped-on-first-axis") && i)) key[i] = m - 1;
        if (FAULT("negative-zero-key") && signbit(x[i])) key[i] = -1;
        x[i] = place - key[i];
    }
    if (pricing) spoil(key);
    Cell *c = find(NULL, key);
    while (c->split) {
        for (int i = 0; i < d; i++) {
            key[i] = lower || (by_axis && i % 2) ? 2 * x[i] > 1 : 2 * x[i] >= 1;
            x[i] = 2 * x[i] - key[i];
            if (FAULT("one-wraps-to-zero") && x[i] == 1) x[i] = 0;
        }
        if (FAULT("child-mask-64"))
            for (int i = 64; i < d; i++) key[i - 64] |= key[i], key[i] = 0;
        c = find(c, key);
    }
    return c;
}

static real guess(const char *line) {
    static double last[100];
    double x[100];
    const char *p = field(line, "context");
    int near = current != NULL;
    for (int i = 0; i < d; i++) {
        p += 1 + strspn(p + 1, " \t");
        x[i] = (real)number(p);
        if (FAULT("context-float")) x[i] = (float)x[i];
        p += strcspn(p, ",]");
        near = near && fabs(x[i] - last[i]) < 1e-7;
        last[i] = x[i];
    }
    if (!(FAULT("memo-of-near-context") && near && !current->split)) current = locate(x);
    Cell *c = current;
    if (pricing) {
        if (length(c->y) >= narrow(c)) return middle(c->y);
        return unchecked || c->count < schedule ? c->y.low : c->y.high;
    }
    if (unchecked || c->queried == 3) return middle(c->y);
    at_max = c->queried ? c->queried == 1 : VARIANT("max-first") || (VARIANT("any-order") && rand() % 2);
    return at_max ? c->s.high : c->s.low;
}

static void query(Cell *c, int signal) {
    real q = middle(c->y);
    if (signal) c->y.high = fmin(c->y.high, q + margin(c));
    else c->y.low = fmax(c->y.low, q - margin(c));
}

static void observe_pricing(Cell *c, int signal) {
    int surprise;
    if (length(c->y) >= narrow(c)) {
        query(c, signal);
        return;
    }
    if (unchecked) {
        if (FAULT("V2-learns-from-no-sale") && signal) query(c, signal);
        return;
    }
    if (c->count < schedule) {
        surprise = signal && !(FAULT("P4-spares-zero") && c->y.low == 0);
        c->count++;
        if (FAULT("count-16-bits")) c->count = (uint16_t)c->count;
    } else {
        surprise = !signal && !is_top(c->y.high);
        c->count = 0;
    }
    if (!surprise) return;
    c->y = (Range){0, top};
    if (!FAULT("surprise-keeps-count")) c->count = 0;
}

static void observe_check(Cell *c, int signal) {
    c->queried |= at_max ? 2 : 1;
    if (at_max ? !signal && !is_top(c->s.high) : signal) c->dubious = 1;
    if (c->queried != 3) return;
    real delta = margin(c);
    if (c->dubious) {
        c->y = (Range){0, top};
        c->settled = 0;
        if (FAULT("A6-resets-to-L-at-floor") && at_floor(c)) c->y.high = L;
    } else if (c->settled) {
        c->queried = 0;
    } else {
        c->y = (Range){fmax(0, c->s.low - delta), fmin(top, c->s.high + delta)};
        if (FAULT("narrow-after-A8-splits") && length(c->y) < narrow(c) && !at_floor(c)) c->split = 1;
    }
}

static void observe(Cell *c, int signal) {
    if (pricing) {
        observe_pricing(c, signal);
    } else if (unchecked) {
        int newborn = !c->visited && FAULT("U3-not-from-birth");
        c->visited = 1;
        if (at_floor(c) && length(c->y) < narrow(c) && !newborn) return;
        query(c, signal);
        c->split = length(c->y) < narrow(c) && !at_floor(c);
        if (FAULT("sibling-shares-range") && c->parent) c->parent->y = c->y;
    } else if (c->queried != 3) {
        observe_check(c, signal);
    } else {
        query(c, signal);
        real wide = 2 * (FAULT("R1-by-margin") ? 4 * margin(c) : narrow(c));
        if (length(c->y) < narrow(c)) {
            int dubious = c->dubious;
            if (!at_floor(c)) c->split = 1;
            else begin(c, c->y), c->settled = 1, c->dubious = dubious && FAULT("A11-keeps-dubious");
        } else if (rechecking && length(c->y) >= wide) {
            if (FAULT("R1-at-most-16") && c->rechecked >= 16) return;
            if (FAULT("R1-skips-floor") && at_floor(c)) return;
            begin(c, c->y), c->rechecked++;
        }
    }
}

int main(void) {
    fault = getenv("FAULT") ? getenv("FAULT") : "";
    variant = getenv("VARIANT") ? getenv("VARIANT") : "";
    char *line = NULL;
    size_t size = 0;
    for (ssize_t n; (n = getline(&line, &size, stdin)) > 0; fflush(stdout)) {
        if (FAULT("line-65536") && n > 65535) return 1;
        const char *op = field(line, "op");
        if (is(op, "start")) start(line);
        if (is(op, "observe")) observe(current, atoi(field(line, "signal")));
        if (is(op, "guess"))
            printf(FAULT("print-15-places") ? "{\"guess\": \"%.15f\"}\n"
                   : FAULT("print-9-digits") ? "{\"guess\": \"%.9g\"}\n"
                                             : "{\"guess\": \"%.17g\"}\n",
                   (double)guess(line));
    }
    return 0;
}
