/* Works out the same eight answers on an AVR, which then sleeps, and on the host, which writes them out. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

uint32_t answers[8];
static uint32_t seed = 2463534242;

static uint32_t next(void) {
    seed ^= seed << 13;
    seed ^= seed >> 17;
    return seed ^= seed << 5;
}

static void mix(int answer, uint32_t value) { answers[answer] = answers[answer] * 31 + value; }

static uint16_t fibonacci(uint8_t n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

static int compare(const void *left, const void *right) {
    int16_t a = *(const int16_t *)left, b = *(const int16_t *)right;
    return (a > b) - (a < b);
}

int main(void) {
    int16_t numbers[100];
    for (int i = 0; i < 100; i++) {
        uint32_t a = next(), b = next() >> i % 24 | 1;
        mix(0, a / b + a % b);
        mix(1, (int32_t)a / (int16_t)b);
        mix(2, (int32_t)(int16_t)a * (int8_t)b);
        mix(3, ((uint64_t)a * b / 1000003) >> i % 20);
        float x = (int32_t)a, y = b, z = x / y + sqrtf(y) * 0.37f - 5;
        uint32_t bits;
        memcpy(&bits, &z, sizeof bits);
        mix(4, bits);
        numbers[i] = a;
    }
    qsort(numbers, 100, sizeof *numbers, compare);
    for (int i = 0; i < 100; i++) {
        char text[8];
        mix(5, numbers[i]);
        sprintf(text, "%d", numbers[i]);
        for (char *letter = text; *letter; letter++)
            mix(6, *letter);
    }
    mix(7, fibonacci(18));
#ifdef __AVR__
    __asm__ volatile("sleep" ::: "memory");
#else
    fwrite(answers, sizeof answers, 1, stdout);
#endif
    return 0;
}
