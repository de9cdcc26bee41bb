/* Times the C port without the protocol: port_speed START_MESSAGE < rounds, as raw doubles. */
#define PORT_AS_LIBRARY
#include "../ports/port.c"
#include <time.h>

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    start(argv[1]);
    size_t width = dimension + 1, rounds = horizon;
    double *data = malloc(rounds * width * sizeof *data);
    if (!data || fread(data, width * sizeof *data, rounds, stdin) != rounds) return 2;
    clock_t began = clock();
    for (double *x = data; x < data + rounds * width; x += width) {
        cell = find(x);
        move = choose();
        guess = guess_for();
        observe(guess > x[dimension]);
    }
    printf("%.9f\n", (double)(clock() - began) / CLOCKS_PER_SEC);
    return 0;
}
