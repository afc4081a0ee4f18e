/* Value Change Dumps, IEEE 1364 clause 18, with the liberties that real tools take. */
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
    const vcd_identifier *by_letter[256]; /* likewise: the wires whose code is one letter */
    bool ends_with_time;                  /* as its writer's whole files do */
} vcd_state;

/* The slot that has this code, or the empty one where it would go. */
vcd_identifier *afe_vcd_slot(const vcd_state *vcd, const char *code);

/* Migen leaves $enddefinitions out. */
bool afe_vcd_starts_changes(const char *word);

bool afe_vcd_read_header(afe_capture *capture, afe_error *error);

#endif
