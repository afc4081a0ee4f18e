/*
 * The first and the last codes of a capture, as the words that were on the bus. Neighbouring pixels
 * are alike, so the order of the data lines that makes the codes smoothest is the right one.
 */
#ifndef AFEKIT_TOOLS_CHECK_CODE_LOG_H
#define AFEKIT_TOOLS_CHECK_CODE_LOG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { AFE_LOGGED_CODES = 2048, AFE_MAX_BUS_LINES = 16, AFE_MAX_WORDS_PER_CODE = 4 };

typedef struct afe_bus_code {
    uint8_t word_count;
    uint8_t colour;
    struct afe_bus_code_word {
        uint16_t lines;      /* the level of every line of the bus */
        uint8_t bits, shift; /* those of them that belong to the code */
    } words[AFE_MAX_WORDS_PER_CODE];
} afe_bus_code;

typedef struct afe_code_log {
    afe_bus_code codes[AFE_LOGGED_CODES];
    size_t count;
    size_t replaced; /* once it is full, later codes take turns in its second half */
    int64_t first_ps;
    uint16_t last_code[3];
    uint16_t moving_lines;
} afe_code_log;

/* Leaves out a code that repeats the last of its colour, as on a clipped line. */
void afe_code_log_add(afe_code_log *log, const afe_bus_code *words, uint16_t code, int64_t time_ps);

/* Line n of the bus gets what the capture has on line from[n]. */
typedef struct afe_line_order {
    uint8_t from[AFE_MAX_BUS_LINES];
    bool reverses_words; /* and a code's words come in the opposite order */
} afe_line_order;

afe_line_order afe_plain_order(void);
afe_line_order afe_reversed_order(unsigned line_count);
afe_line_order afe_exchange_lines(afe_line_order order, unsigned a, unsigned b);

/* The mean number of bits that it takes to describe a code, given those before it. It is
 * infinite if the order leaves no line that moves. */
double afe_roughness(const afe_code_log *log, const afe_line_order *order);

/* Whether these codes lose so much roughness that chance cannot be the reason. */
bool afe_is_clearly_smoother(const afe_code_log *log, double after, double before);

/* The exchange of two moving lines that leaves the least roughness, which it returns. */
double afe_best_exchange(const afe_code_log *log, const afe_line_order *order, unsigned pair[2]);

/* Looks for two lines that have changed places, and so make a smooth signal jump as it carries. */
bool afe_find_crossed_lines(const afe_code_log *log, unsigned pair[2]);

#endif
