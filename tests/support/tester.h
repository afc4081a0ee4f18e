/* A pin tester: drives a model's pins from a script, with no driver and no board in between. */
#ifndef AFEKIT_TESTS_SUPPORT_TESTER_H
#define AFEKIT_TESTS_SUPPORT_TESTER_H

#include "catalog/catalog.h"
#include "format/vcd_write.h"
#include "support/test.h"

#define IDEAL ((afe_model_setup){.ideal = true})
#define IDEAL_WITH(...)                                                                            \
    ((afe_model_setup){.ideal = true,                                                              \
                       .params = (afe_param_value[]){__VA_ARGS__},                                 \
                       .param_count =                                                              \
                           sizeof((afe_param_value[]){__VA_ARGS__}) / sizeof(afe_param_value)})

typedef struct tester {
    afe_model *model;
    int64_t now_ps;
    afe_pins in;
    afe_pins out;
    float volts[8];         /* at the analog inputs */
    int64_t last_sample_ps; /* when the model last asked for input 0 */
} tester;

/* While this is set, every tester's pin changes are recorded in it. */
extern afe_vcd_writer *tester_recorder;

/* `script` sets the pins' first levels. The setup's analog callback defaults to `volts`. */
void tester_open(tester *dut, const afe_part *part, afe_model_setup setup, const char *script);
void tester_adopt(tester *dut, afe_model *model, const char *script);
void tester_close(tester *dut);

/*
 * A script is a list of words, separated by spaces:
 *     PIN+  PIN-  PIN?   drive high, drive low, release
 *     12.5               wait so many nanoseconds
 *     X  -X              wait `x_ns`, or go back by it
 * Edges take place in order of time, and those of one instant together.
 */
void tester_play_with(tester *dut, const char *script, double x_ns);
void tester_play(tester *dut, const char *script);

/* Shifts bits out at 5 MHz, MSB first, with `load` low. */
void tester_shift(tester *dut, const char *load, const char *clock, const char *data, uint32_t word,
                  unsigned bits);

/*
 * Reads `bits` outputs from this pin up: TESTER_X if one is undefined, TESTER_Z if none is driven.
 */
enum { TESTER_X = -1, TESTER_Z = -2 };
int tester_read(const tester *dut, const char *lowest_pin, unsigned bits);

const afe_finding *find_rule(const afe_findings *findings, const char *rule);
void assert_no_findings(const afe_findings *findings);

/* Fails unless this rule, and no other, was broken. */
const afe_finding *assert_only_finding(const afe_findings *findings, const char *rule);

/* A parameter's limit, and the rule that is broken `outward` / 1000 beyond it. */
typedef struct param_limit {
    const afe_part *part;
    const char *param;
    const char *rule;
    double limit;
    double outward;
} param_limit;

void check_param_limits(const param_limit *limits, size_t count);

#endif
