/* cmocka, and a few more assertions. */
#ifndef AFEKIT_TESTS_TEST_H
#define AFEKIT_TESTS_TEST_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define TEST(name) static void name(void **state __attribute__((unused)))

#define RUN_TESTS(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, NULL, NULL);                                          \
    }

/* cmocka's own assertions do not tell analysers that they never return. */
#define require(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg(__VA_ARGS__);                                                                 \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

#define assert_near(actual, expected, tolerance)                                                   \
    require(fabs((double)(actual) - (double)(expected)) <= (tolerance), "%s is %.9g, not %.9g",    \
            #actual, (double)(actual), (double)(expected))

#define assert_ok(call) assert_int_equal(call, AFE_OK)

typedef struct statistics {
    double count;
    double sum;
    double squares;
} statistics;

static inline void add_value(statistics *s, double value)
{
    s->count++;
    s->sum += value;
    s->squares += value * value;
}

static inline double mean_of(const statistics *s)
{
    return s->sum / s->count;
}

static inline double deviation_of(const statistics *s)
{
    return sqrt(fmax(0, s->squares / s->count - mean_of(s) * mean_of(s)));
}

#endif
