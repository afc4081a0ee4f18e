/* The raw file of ngspice, Xyce and LTspice: plots, each a header and then its points. */
#ifndef AFEKIT_FORMAT_WAVE_RAW_H
#define AFEKIT_FORMAT_WAVE_RAW_H

#include "format/wave/wave.h"

typedef struct raw_variable {
    char name[256];
    uint64_t index; /* the time is 0 */
    bool is_voltage;
} raw_variable;

typedef struct raw_plot {
    FILE *file;
    bool is_utf16;
    uint64_t line;
    char text[1024];

    uint64_t variable_count, point_count;
    bool is_complex, is_transient, is_binary;

    /* LTspice's own. */
    bool is_ltspice;
    bool is_double;      /* else all values but the time have 4 bytes */
    bool is_fast_access; /* all points of one variable, and then of the next */
    bool is_stepped;     /* the runs of a .step follow each other */
    double offset_s;     /* the time at which saving began */

    raw_variable variables[AFE_WAVE_CHANNELS];
    size_t listed_count;
} raw_plot;

/* Reads a line into `text`, as UTF-8 if the file is in UTF-16. False at the end. */
bool afe_raw_next_line(raw_plot *p);

/* Reads from the file's start, and stops at the values of the first transient plot. */
bool afe_raw_find_transient(raw_plot *p, afe_error *error);

/* Takes all but the voltages off the list. */
void afe_raw_drop_currents(raw_plot *p);

#endif
