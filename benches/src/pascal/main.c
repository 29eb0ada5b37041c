/* Prints the nanoseconds that recognising a file took, or "refused". Starting and reading are off the clock. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int recognise(char *text, size_t length);

static long long now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    long length = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    char *text = length < 0 ? NULL : calloc(length + 2, 1);
    if (!text || fseek(file, 0, SEEK_SET) != 0 || fread(text, 1, length, file) != (size_t)length) {
        fputs("expected one readable file\n", stderr);
        return 2;
    }
    /* The first run brings the tables into memory and the caches, where the other parsers have theirs. */
    if (!recognise(text, length)) {
        puts("refused");
        return 0;
    }
    long long start = now();
    int accepted = recognise(text, length);
    printf("%lld\n", now() - start);
    return !accepted;
}
