/* Ids and late signals (step G2) for the learners of port.c.
 *
 *     cc -O2 -o late late.c -lm
 *     lipsearch conform --learner absolute --late -- ./late
 */
#define PORT_AS_LIBRARY
#include "port.c"

typedef struct Open {
    struct Open *next;
    char *id;
    Cell *cell;
    Move move;
    real guess;
    Range s, y; /* The cell's content at the guess. */
    int flags;
    long long count;
} Open;

static Open *open_guesses; /* The latest first. */

static int flags_of(const Cell *c) {
    return c->min_queried | c->max_queried << 1 | c->dubious << 2 | c->settled << 3;
}

static bool same(Range a, Range b) { return a.low == b.low && a.high == b.high; }

static bool is_unchanged(const Open *o) { /* G2 */
    const Cell *c = o->cell;
    return same(c->s, o->s) && same(c->y, o->y) && flags_of(c) == o->flags && c->count == o->count;
}

static char *id_in(char *line) { /* As text, so that 7 is "7". Escapes are left as they are. */
    char *at = field(line, "id");
    if (!at) return NULL;
    at += strspn(at, " ");
    bool is_quoted = *at == '"';
    return strndup(at + is_quoted, strcspn(at + is_quoted, is_quoted ? "\"" : " ,}"));
}

static void forget(Open **link) {
    Open *o = *link;
    *link = o->next;
    free(o->id);
    free(o);
}

static void open_guess(char *line) {
    double x[MAX_DIMENSION];
    char *at = field(line, "context");
    for (int i = 0; i < dimension; i++) x[i] = number(&at);
    if (open_guesses && !open_guesses->id) forget(&open_guesses);
    cell = find(x);
    move = choose();
    Open *o = malloc(sizeof *o);
    if (!o) exit(1);
    *o = (Open){open_guesses, id_in(line), cell, move, guess_for(),
                cell->s, cell->y, flags_of(cell), cell->count};
    open_guesses = o;
    printf("{\"guess\": \"%.17g\"}\n", (double)o->guess);
}

static void close_guess(char *line) {
    char *id = id_in(line);
    Open **link = &open_guesses;
    while (id && *link && !((*link)->id && !strcmp((*link)->id, id))) link = &(*link)->next;
    free(id);
    if (!*link) return;
    cell = (*link)->cell, move = (*link)->move, guess = (*link)->guess;
    if (!cell->split && is_unchanged(*link)) observe(setting(line, "signal", 0) == 1);
    forget(link);
}

int main(void) {
    static char line[1 << 20];
    while (fgets(line, sizeof line, stdin)) {
        if (says(line, "op", "start")) {
            while (open_guesses) forget(&open_guesses);
            puts(start(line));
        } else if (says(line, "op", "guess")) {
            open_guess(line);
        } else if (says(line, "op", "observe")) {
            close_guess(line);
        }
        fflush(stdout);
    }
    return 0;
}
