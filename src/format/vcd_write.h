/*
 * Writes a Value Change Dump that PulseView opens as well as GTKWave: scalar wires only, and the
 * coarsest timescale that is exact, because PulseView stores a sample for every tick.
 */
#ifndef AFEKIT_FORMAT_VCD_WRITE_H
#define AFEKIT_FORMAT_VCD_WRITE_H

#include "base/error.h"

#include <afekit/model.h>

/* A group of wires: names[i] is bit first_bit + i. */
typedef struct afe_vcd_scope {
    const char *name;
    const char *const *names;
    size_t count;
    unsigned first_bit;
} afe_vcd_scope;

typedef struct afe_vcd_writer afe_vcd_writer;

afe_vcd_writer *afe_vcd_create(const char *path, afe_error *error);

/* Of several calls in one instant, the last counts. `writer` is an afe_vcd_writer. */
void afe_vcd_record(void *writer, int64_t time_ps, afe_pins wires);

bool afe_vcd_finish(afe_vcd_writer *writer, const afe_vcd_scope *scopes, size_t scope_count,
                    afe_error *error);
void afe_vcd_destroy(afe_vcd_writer *writer);

#endif
