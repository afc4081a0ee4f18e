/* Drives a model's pins by hand, with no driver and no board in between. */
#ifndef AFEKIT_TESTS_JIG_H
#define AFEKIT_TESTS_JIG_H

#include "catalog/catalog.h"
#include "format/vcd_write.h"
#include "support/test.h"

#define IDEAL ((afe_model_setup){.ideal = true})
#define IDEAL_WITH(...)                                                                            \
    ((afe_model_setup){.ideal = true,                                                              \
                       .params = (afe_param_value[]){__VA_ARGS__},                                 \
                       .param_count =                                                              \
                           sizeof((afe_param_value[]){__VA_ARGS__}) / sizeof(afe_param_value)})

typedef struct jig {
    afe_model *model;
    int64_t now_ps;
    afe_pins in;
    afe_pins out;
    float volts[8];         /* at the analog inputs */
    int64_t last_sample_ps; /* when the model last asked for input 0 */
} jig;

/* While it is set, it gets every jig's inputs. */
extern afe_vcd_writer *jig_recorder;

/* `script` sets the pins' first levels. The setup's analog callback defaults to `volts`. */
void jig_open(jig *j, const afe_part *part, afe_model_setup setup, const char *script);
void jig_adopt(jig *j, afe_model *model, const char *script);
void jig_close(jig *j);

/*
 * A script is words apart by blanks:
 *     PIN+  PIN-  PIN?   drive high, drive low, release
 *     12.5               wait so many nanoseconds
 *     X  -X              wait `x_ns`, or go back by it
 * Edges take place in order of time, and those of one instant together.
 */
void jig_play_with(jig *j, const char *script, double x_ns);
void jig_play(jig *j, const char *script);

/* Shifts bits out at 5 MHz, MSB first, with `load` low. */
void jig_shift(jig *j, const char *load, const char *clock, const char *data, uint32_t word,
               unsigned bits);

/* The outputs from this pin up. JIG_X if one is undefined, JIG_Z if none is driven. */
enum { JIG_X = -1, JIG_Z = -2 };
int jig_read(const jig *j, const char *lowest_pin, unsigned bits);

const afe_finding *find_rule(const afe_findings *findings, const char *rule);
void assert_no_findings(const afe_findings *findings);

/* Fails unless this rule, and no other, was broken. */
const afe_finding *assert_only_finding(const afe_findings *findings, const char *rule);

/* A parameter at the end of its range, and the rule that a thousandth further breaks. */
typedef struct param_limit {
    const afe_part *part;
    const char *param;
    const char *rule;
    double limit;
    double outward;
} param_limit;

void check_param_limits(const param_limit *limits, size_t count);

#endif
