#include "avr/cpu.h"
#include "base/quantity.h"
#include "tools/common/register_table.h"

#include <stdlib.h>

#define USUAL_CLOCK_HZ 16e6
#define USUAL_LIMIT_S 2.0

static const afe_rule crashed = {"crash", AFE_SEVERITY_ERROR, NULL,
                                 "the firmware ran or wrote outside its memory",
                                 "Check " AFE_ARG("mcu") ", and the room left for the stack."};

static bool check_arguments(const runner_arguments *given, afe_error *error)
{
    if (!given->firmware)
        return afe_fail(error, "name the firmware, as in 'afekit-avr sketch.elf %s ad9826'",
                        AFE_ARG("chip"));
    if (!given->sensor && (given->adc_channel.is_given || given->picture || given->invert))
        return afe_fail(error, "%s, %s and %s need a %s",
                        AFE_ARG("adc"), AFE_ARG("picture"), AFE_ARG("invert"), AFE_ARG("sensor"));
    if (given->aref_v.is_given &&
        !(given->aref_v.value >= 1 && given->aref_v.value <= AVR_SUPPLY_V))
        return afe_fail(error, "%s is from 1 to 5 V", AFE_ARG("aref"));
    if (afe_is_stdout(given->trace))
        return afe_fail(error, "standard output is the UART's; give " AFE_ARG("trace") " a file");
    return afe_check_input_is_kept(given->firmware, given->trace, NULL, error) &&
           afe_check_input_is_kept(given->picture, given->trace, NULL, error);
}

static bool finish_trace(afe_job *job, const breadboard *board, afe_error *error)
{
    const afe_vcd_scope scopes[] = {{board->parts.chip ? board->parts.chip->part->name : "chip",
                                     board->names, board->sensor_base, 0},
                                    {"sensor", board->names + board->sensor_base,
                                     board->pin_count - board->sensor_base, board->sensor_base}};

    return afe_job_finish_trace(job, scopes, AFE_COUNT(scopes), error);
}

static void report(afe_item *root, const breadboard *board, runner_ending ending, int64_t time_ps)
{
    const afe_model *chip = board->parts.chip;
    afe_findings findings = {0};

    if (ending == RUNNER_CRASHED)
        afe_flag(&findings, &crashed, time_ps);
    afe_board_findings(&board->parts, &findings);
    afe_findings_merge(&findings, &board->findings);

    afe_report_title(root, "%s after %s.",
                     ending == RUNNER_OUT_OF_TIME ? "The time limit came" : "The firmware stopped",
                     afe_format_quantity((double)time_ps * 1e-12, "s").text);
    if (chip && chip->part->frontend)
        afe_report_registers(root, NULL, chip);
    afe_report_findings(root, findings.items, findings.count);
}

static bool run(runner_cpu *cpu, double limit_s, afe_job *job, afe_error *error)
{
    cpu->board.vcd = job->vcd;

    const runner_ending ending = avr_cpu_run(cpu, limit_s, &job->context, error);
    report(&job->report.root, &cpu->board, ending, avr_cpu_time_ps(cpu));
    return ending != RUNNER_INTERRUPTED && finish_trace(job, &cpu->board, error);
}

bool avr_run_firmware(const runner_arguments *request, afe_job *job, afe_error *error)
{
    runner_arguments given = *request;
    runner_cpu *cpu = calloc(1, sizeof *cpu);
    if (!cpu)
        return afe_fail_memory(error);

    given.clock_hz = given.clock_hz > 0 ? given.clock_hz : USUAL_CLOCK_HZ;
    const bool done = check_arguments(&given, error) && avr_cpu_open(cpu, &given, error) &&
                      afe_job_open_trace(job, given.trace, error) &&
                      run(cpu, given.limit_s > 0 ? given.limit_s : USUAL_LIMIT_S, job, error);

    avr_cpu_close(cpu);
    free(cpu);
    return done;
}
