/* What the Verilog module and its test bench share. */
#ifndef AFEKIT_TOOLS_CLOCKS_CODE_VERILOG_H
#define AFEKIT_TOOLS_CLOCKS_CODE_VERILOG_H

#include "tools/clocks/code/source.h"

/* Whether the chip's serial port is on pins of its data bus. */
static inline bool afe_shares_bus(const afe_design *design)
{
    return (afe_serial_pins(design) & design->imager->board.host.data_pins) != 0;
}

/* The number of a pin within the data bus. */
static inline int afe_bus_bit(const afe_design *design, uint64_t pin)
{
    return __builtin_ctzll(pin) - __builtin_ctzll(design->imager->board.host.data_pins);
}

/* The pins that are outputs of the module, each with a port of its own. */
static inline uint64_t afe_verilog_outputs(const afe_design *design)
{
    return afe_schedule_first_levels(&design->layout.schedule).driven |
           (afe_serial_pins(design) & ~design->imager->board.host.data_pins);
}

/* The bits that a counter needs to reach this value. */
static inline int afe_counter_bits(uint64_t most)
{
    return most > 0 ? 64 - __builtin_clzll(most) : 1;
}

/* In bench.c. Writes clocks_bench.sv and the picture that it shows. */
bool afe_write_verilog_bench(const afe_design *design, afe_job *job, afe_error *error);

#endif
