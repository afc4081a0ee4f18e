/* For Icarus Verilog: $afekit_open and $afekit_step, with the arguments that dpi.c has. */
#include "verilog/module.h"

#include <stdio.h>
#include <vpi_user.h>

enum { MOST_ARGUMENTS = 16, LONGEST_TEXT = 4096 };

static vpiHandle take_arguments(vpiHandle *arguments)
{
    vpiHandle call = vpi_handle(vpiSysTfCall, NULL);
    vpiHandle iterator = vpi_iterate(vpiArgument, call);
    size_t count = 0;

    for (vpiHandle argument = NULL; (argument = vpi_scan(iterator));)
        arguments[count++ % MOST_ARGUMENTS] = argument;
    return call;
}

static s_vpi_value get(vpiHandle argument, PLI_INT32 format)
{
    s_vpi_value value = {.format = format};

    vpi_get_value(argument, &value);
    return value;
}

/* Of a vector of 64 bits. VPI has 0, 1, z and x as (a, b) = 00, 10, 01 and 11. */
static afe_pins get_bits(vpiHandle argument)
{
    const s_vpi_vecval *words = get(argument, vpiVectorVal).value.vector;
    const uint64_t a = (uint32_t)words[0].aval | (uint64_t)(uint32_t)words[1].aval << 32;
    const uint64_t b = (uint32_t)words[0].bval | (uint64_t)(uint32_t)words[1].bval << 32;

    return (afe_pins){.level = a & ~b, .driven = a | ~b, .unknown = a & b};
}

static void put_bits(vpiHandle argument, uint64_t level, uint64_t unknown)
{
    const uint64_t a = level | unknown;
    s_vpi_vecval words[] = {{(PLI_INT32)a, (PLI_INT32)unknown},
                            {(PLI_INT32)(a >> 32), (PLI_INT32)(unknown >> 32)}};

    vpi_put_value(argument, &(s_vpi_value){.format = vpiVectorVal, .value.vector = words}, NULL,
                  vpiNoDelay);
}

static int get_whole(vpiHandle argument)
{
    return get(argument, vpiIntVal).value.integer;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): VPI fixes the type */
static PLI_INT32 open_module(PLI_BYTE8 *unused)
{
    vpiHandle arguments[MOST_ARGUMENTS] = {0};
    vpiHandle call = take_arguments(arguments);
    char texts[4][LONGEST_TEXT];

    (void)unused;
    for (size_t i = 0; i < 4; i++)
        snprintf(texts[i], LONGEST_TEXT, "%s", get(arguments[i], vpiStringVal).value.str);
    const afe_module_setup setup = {texts[0],
                                    texts[1],
                                    texts[2],
                                    texts[3],
                                    get_whole(arguments[4]),
                                    get_whole(arguments[5]) != 0,
                                    get_whole(arguments[6]) != 0,
                                    false};
    put_bits(call, (uint64_t)afe_module_open(&setup), 0);
    return 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): VPI fixes the type */
static PLI_INT32 step_module(PLI_BYTE8 *unused)
{
    vpiHandle arguments[MOST_ARGUMENTS] = {0};
    vpiHandle *next = arguments;
    afe_module_io io = {0};

    (void)unused;
    take_arguments(arguments);
    const int handle = get_whole(*next++);
    io.time_ps = (int64_t)get_bits(*next++).level;
    io.wires = get_bits(*next++);
    for (size_t i = 0; i < 4; i++)
        io.volts_in[i] = get(*next++, vpiRealVal).value.real;
    io.serial_in = (uint32_t)get_whole(*next++);

    afe_module_step(handle, &io);
    put_bits(*next++, io.outputs.level, io.outputs.unknown);
    put_bits(*next++, io.outputs.driven, 0);
    for (size_t i = 0; i < 3; i++)
        vpi_put_value(*next++, &(s_vpi_value){.format = vpiRealVal, .value.real = io.volts_out[i]},
                      NULL, vpiNoDelay);
    put_bits(*next++, io.serial_out, 0);
    put_bits(*next++, (uint64_t)io.next_ps, 0);
    put_bits(*next, (uint64_t)io.errors, 0);
    return 0;
}

static void register_tasks(void)
{
    vpi_register_systf(&(s_vpi_systf_data){.type = vpiSysFunc,
                                           .sysfunctype = vpiIntFunc,
                                           .tfname = "$afekit_open",
                                           .calltf = open_module});
    vpi_register_systf(
        &(s_vpi_systf_data){.type = vpiSysTask, .tfname = "$afekit_step", .calltf = step_module});
}

void (*vlog_startup_routines[])(void) = {register_tasks, NULL};
