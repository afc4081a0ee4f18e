#include "avr/cpu.h"
#include "base/quantity.h"

#define USUAL_CLOCK_HZ 16e6
#define USUAL_LIMIT_S 2.0

static const afe_rule crashed = {"crash", AFE_SEVERITY_ERROR, NULL,
                                 "the firmware ran or wrote outside its memory",
                                 "Check " AFE_ARG("mcu") ", and the room left for the stack."};

typedef struct job {
    runner_cpu cpu;
    breadboard board;
    afe_output trace;
    runner_ending ending;
} job;

static bool finish_arguments(runner_arguments *given, afe_error *error)
{
    given->clock_hz = given->clock_hz > 0 ? given->clock_hz : USUAL_CLOCK_HZ;
    given->limit_s = given->limit_s > 0 ? given->limit_s : USUAL_LIMIT_S;
    if (!given->firmware)
        return afe_fail(
            error, "name the firmware, as in 'afekit-avr sketch.elf " AFE_ARG("chip") " ad9826'");
    if (!given->sensor && (given->uses_adc || given->picture || given->invert))
        return afe_fail(error, AFE_ARG("adc") ", " AFE_ARG("picture") " and " AFE_ARG("invert") " need a " AFE_ARG("sensor"));
    if (cli_is_stdout(given->trace))
        return afe_fail(error, "standard output is the UART's; give " AFE_ARG("trace") " a file");
    return cli_spare_input(given->firmware, given->trace, NULL, error) &&
           cli_spare_input(given->picture, given->trace, NULL, error);
}

static bool finish_trace(job *j, afe_error *error)
{
    const breadboard *board = &j->board;
    const afe_vcd_scope scopes[] = {
        {board->chip ? board->chip->part->name : "chip", board->names, board->sensor_base, 0},
        {"sensor", board->names + board->sensor_base, board->pin_count - board->sensor_base,
         board->sensor_base}};

    return !board->vcd || afe_vcd_finish(board->vcd, scopes, AFE_COUNT(scopes), error) ||
           afe_output_fail(&j->trace, error);
}

static int summarize(void *context, afe_error *error)
{
    const job *j = context;
    const int64_t time_ps = avr_cpu_time_ps(&j->cpu);
    const afe_model *chip = j->board.chip;
    afe_findings findings = {0};

    if (j->ending == RUNNER_CRASHED)
        afe_flag(&findings, &crashed, time_ps);
    if (j->board.slide.sensor)
        afe_findings_merge(&findings, &j->board.slide.sensor->model.findings);
    if (chip)
        afe_findings_merge(&findings, &chip->findings);

    if (!cli_flush(error))
        return EXIT_CANNOT_RUN;
    fprintf(stderr, "%s after %s.\n",
            j->ending == RUNNER_OUT_OF_TIME ? "The time limit came" : "The firmware stopped",
            afe_format_quantity((double)time_ps * 1e-12, "s").text);
    if (chip && chip->part->frontend)
        cli_print_registers(stderr, chip);
    cli_print_findings(stderr, &findings);
    return cli_exit_status(&findings);
}

int avr_run_firmware(void *state, afe_error *error)
{
    runner_arguments *given = state;
    job j = {0};
    afe_output *const outputs[] = {&j.trace};
    int status = EXIT_CANNOT_RUN;

    cli_catch_interrupts();
    if (finish_arguments(given, error) && avr_cpu_open(&j.cpu, given, &j.board, error) &&
        avr_breadboard_open(&j.board, given, &j.cpu.ports, error) &&
        cli_open_trace(&j.trace, given->trace, &j.board.vcd, error)) {
        j.ending = avr_cpu_run(&j.cpu, given->limit_s);
        if (finish_trace(&j, error))
            status = cli_deliver(outputs, AFE_COUNT(outputs), summarize, &j, error);
    }

    afe_vcd_destroy(j.board.vcd);
    afe_output_discard(&j.trace);
    avr_breadboard_close(&j.board);
    avr_cpu_close(&j.cpu);
    return status;
}
