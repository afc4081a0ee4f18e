/*
 * Writes a source file from a template, whose gaps are filled in order:
 *
 *     afe_code source;
 *     afe_code_open(&source, job, "clocks.h", afe_template_table_h, error);
 *     afe_fill(&source, "ticks", "%d", 48);    copies up to $[ticks], and puts 48 in its place
 *     afe_put(&source, ", %d", 96);            adds to that
 *     afe_code_close(&source, error);        copies the rest
 *
 * A gap that is alone on its line takes the line with it, so it is filled with whole lines.
 */
#ifndef AFEKIT_TOOLS_CLOCKS_CODE_SOURCE_H
#define AFEKIT_TOOLS_CLOCKS_CODE_SOURCE_H

#include "tools/clocks/design.h"
#include "tools/common/job.h"

/* The files of ../templates. */
extern const char afe_template_avr_h[], afe_template_avr_ino[], afe_template_bench_sv[],
    afe_template_clocks_v[], afe_template_rp2040_c[], afe_template_rp2040_h[],
    afe_template_rp2040_pio[], afe_template_serial_v[], afe_template_table_h[],
    afe_template_timers_h[];

typedef struct afe_code {
    const afe_output *output;
    FILE *file;
    const char *rest; /* of the template */
} afe_code;

bool afe_code_open(afe_code *source, afe_job *job, const char *name, const char *template,
                   afe_error *error);
bool afe_code_close(afe_code *source, afe_error *error);

void afe_go_to(afe_code *source, const char *gap);
AFE_PRINTF(2) void afe_put(afe_code *source, const char *format, ...);

#define afe_fill(source, gap, ...) (afe_go_to(source, gap), afe_put(source, __VA_ARGS__))

/* Fills $[about] with a comment that says what the code is for. */
void afe_fill_about(afe_code *source, const afe_design *design, const char *comment_mark);

/* Fills $[line] with the macros that describe a line, which all the C headers share. */
void afe_fill_line_macros(afe_code *source, const afe_design *design);

/* Fills $[frames] with the macros that hold the chip's register words. */
void afe_fill_frame_macros(afe_code *source, const afe_design *design);

afe_pin_name afe_upper_name(const afe_design *design, unsigned pin);
afe_pin_name afe_lower_name(const afe_design *design, unsigned pin);

/* Bit i is the level of the pin that is number i in the order. */
uint32_t afe_port_word(const afe_pin_order *order, uint64_t levels);

#endif
