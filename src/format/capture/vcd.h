/* Value Change Dumps, IEEE 1364 clause 18, and the deviations from it that real tools make. */
#ifndef AFEKIT_FORMAT_CAPTURE_VCD_H
#define AFEKIT_FORMAT_CAPTURE_VCD_H

#include "format/capture/format.h"
#include "format/text.h"

#define VCD_NO_SIGNAL SIZE_MAX /* a real or a string */

typedef struct vcd_identifier {
    char *code;
    size_t signal;
    unsigned width;
} vcd_identifier;

typedef struct vcd_state {
    vcd_identifier *identifiers; /* a hash table, at most half full */
    size_t slot_count;
    size_t used;
    long double tick_s;                   /* 0 if the file has no timescale */
    int64_t tick_ps;                      /* while playing; 0 unless it is a whole number */
    const vcd_identifier *by_letter[256]; /* while playing: wires with a one-character code */
    bool ends_with_time;                  /* its writer ends each complete file with a time */

    /* For an analyser inside an FPGA, whose times only count samples. */
    uint64_t ticks_per_sample;
    char format_name[96];
} vcd_state;

/* The slot that has this code, or the empty one where it would go. */
vcd_identifier *afe_vcd_slot(const vcd_state *vcd, const char *code);

/* Whether the word ends the header. That need not be $enddefinitions, which Migen leaves out. */
bool afe_vcd_starts_changes(const char *word);

bool afe_vcd_read_header(afe_capture *capture, afe_error *error);

/* If the $version is that of an analyser inside an FPGA, replaces the timescale by samples. */
bool afe_vcd_find_samples(afe_capture *capture, const char *version, afe_error *error);

#endif
