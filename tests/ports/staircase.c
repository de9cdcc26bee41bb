/* The two learners of spec/staircase.md in C, with ids and late signals. It takes only the reading
 * of JSON and the default grid from port.c.
 *
 *     cc -O2 -o staircase staircase.c -lm
 *     lipsearch conform --learner absolute-staircase --late -- ./staircase
 */
#define PORT_AS_LIBRARY
#include "port.c"
#include <search.h>

typedef __int128 Whole; /* A length, counted in halves of the smallest step. */
typedef enum { OPEN, FALL, RISE, HALVE, SELL } Next;
typedef struct { Whole low, high; Next next; int64_t sales; } Content;
typedef struct { Content now; bool has_split; int64_t key[]; } Stair; /* The depth, and d indices. */
typedef struct { char *id; Stair *stair; Content then; } Asked;

static bool has_ceiling;
static int deepest;
static Whole ell; /* L */
static void *stairs, *open_ids;
static Asked *last;

/* ---- The learners ---- */

static Whole step_of(const Stair *s) { return 2 * (Whole)(1LL << (deepest - s->key[0])); } /* u */

static Whole point(Content y) { /* S1, T1 */
    if (y.next == FALL || y.next == SELL) return y.low;
    return y.next == RISE ? y.high : (y.low + y.high) / 2;
}

static Whole clipped(Whole p) { return p < 0 ? 0 : has_ceiling && p > ell ? ell : p; }

static Content stepped(Whole p, Whole by, bool above) {
    return above ? (Content){p - by, p, FALL, 0} : (Content){p, p + by, RISE, 0};
}

static void climb(Stair *s, Whole p, bool above) {
    Content *y = &s->now;
    Whole len = y->high - y->low, u = step_of(s);
    if (y->next == OPEN) {
        *y = stepped(p, u, above); /* S3 */
    } else if (y->next == (above ? FALL : RISE)) {
        *y = stepped(p, len >= ell ? len : 2 * len, above); /* S4 */
    } else {
        if (y->next == HALVE) *(above ? &y->high : &y->low) = p; /* S5 */
        y->next = y->high - y->low > u ? HALVE : OPEN;           /* S7 */
        s->has_split = y->next == OPEN && s->key[0] < deepest;   /* S6 */
    }
}

static void trade(Stair *s, Whole p, bool above) {
    Content *y = &s->now;
    Whole twice = 2 * (y->high - y->low), u = step_of(s);
    if (y->next == SELL && above) {
        y->low = p - twice, y->high = p; /* T2 */
    } else if (y->next == SELL) {
        if (++y->sales == (int64_t)schedule) *y = stepped(clipped(p), u, false); /* T3 */
    } else if (y->next == RISE && !above) {
        *y = stepped(p, twice, false); /* T4 */
    } else {
        if (y->next == HALVE) *(above ? &y->high : &y->low) = p; /* T5 */
        y->next = y->high - y->low > u ? HALVE : SELL;
    }
}

static void learn(Stair *s, bool signal) {
    Whole p = point(s->now);
    bool above = (has_ceiling && p > ell) || (p > 0 && signal); /* S2 */
    (is_pricing ? trade : climb)(s, p, above);
}

static int by_key(const void *a, const void *b) {
    return memcmp(((Stair *)a)->key, ((Stair *)b)->key, (1 + dimension) * sizeof(int64_t));
}

static Stair *stair_at(const double *x) { /* G1 */
    Content first = {0, ell, is_pricing ? HALVE : OPEN, 0}; /* S0, T0 */
    for (int depth = 0;; depth++) {
        Stair *born = malloc(sizeof *born + (1 + dimension) * sizeof(int64_t));
        if (!born) exit(1);
        born->now = first, born->has_split = false, born->key[0] = depth;
        double sides = ldexp(roots, depth);
        for (int i = 0; i < dimension; i++) born->key[1 + i] = fmin(floor(x[i] * sides), sides - 1);
        Stair *s = *(Stair **)tsearch(born, &stairs, by_key);
        if (s != born) free(born);
        if (!s->has_split) return s;
        first = s->now;
    }
}

/* ---- The protocol ---- */

static int by_id(const void *a, const void *b) { return strcmp(((Asked *)a)->id, ((Asked *)b)->id); }

static char *id_of(char *line) {
    char *at = field(line, "id");
    if (!at) return NULL;
    at += strspn(at, " ");
    bool is_quoted = *at == '"';
    return strndup(at + is_quoted, strcspn(at + is_quoted, is_quoted ? "\"" : " ,}"));
}

static void drop(Asked *asked) {
    if (asked->id) tdelete(asked, &open_ids, by_id);
    if (asked == last) last = NULL;
    free(asked->id);
    free(asked);
}

static void begin_game(char *line) {
    if (last) drop(last);
    while (open_ids) drop(*(Asked **)open_ids);
    for (Stair *s; stairs; free(s)) tdelete(s = *(Stair **)stairs, &stairs, by_key);
    puts(start(line));
    has_ceiling = !says(line, "ceiling", "false");
    if (!is_pricing) roots = 1;
    for (deepest = 0; !is_pricing && ldexp(1, deepest) < horizon;) deepest++;
    ell = is_pricing ? ldexp(2, ilogb(roots)) : ldexp(8, deepest);
}

static void ask(char *line) {
    double x[MAX_DIMENSION];
    char *at = field(line, "context");
    for (int i = 0; i < dimension; i++) x[i] = number(&at);
    if (last && !last->id) drop(last);
    if (!(last = malloc(sizeof *last))) exit(1);
    Stair *s = stair_at(x);
    *last = (Asked){id_of(line), s, s->now};
    if (last->id) tsearch(last, &open_ids, by_id);
    real share = (real)clipped(point(s->now)) / (real)ell;
    printf("{\"guess\": \"%.17g\"}\n", (double)(share * lipschitz));
}

static void hear(char *line) {
    Asked named = {id_of(line)}, **found = named.id ? tfind(&named, &open_ids, by_id) : &last;
    free(named.id);
    if (!found || !*found) return;
    Stair *s = (*found)->stair;
    Content a = (*found)->then, b = s->now;
    bool is_same = a.low == b.low && a.high == b.high && a.next == b.next && a.sales == b.sales;
    if (!s->has_split && is_same) learn(s, setting(line, "signal", 0) == 1); /* G2 */
    drop(*found);
}

int main(void) {
    static char line[1 << 20];
    while (fgets(line, sizeof line, stdin)) {
        if (says(line, "op", "start")) begin_game(line);
        else if (says(line, "op", "guess")) ask(line);
        else if (says(line, "op", "observe")) hear(line);
        fflush(stdout);
    }
    return 0;
}
