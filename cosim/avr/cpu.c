/*
 * simavr's own loop lets a timer's edge wait for the end of the instruction, which would break
 * rules that the silicon keeps. This one gives each edge its own cycle.
 */
#include "avr/cpu.h"

#include <sim_core.h>

enum { CYCLES_BETWEEN_ASKING = 1 << 20 };
enum { CLI_OPCODE = 0x94F8 };

int64_t avr_cpu_time_ps(const runner_cpu *cpu)
{
    return llround((double)cpu->avr->cycle * (1e12 / cpu->avr->frequency));
}

/* Takes the AVR's pins to the board, and the board's answer back. */
static void exchange_pins(runner_cpu *cpu)
{
    afe_pins pins = avr_ports_read(&cpu->ports);

    avr_timers_drive(&cpu->timers, &pins);
    avr_spi_drive(&cpu->spi, &pins);
    avr_twi_drive(&cpu->twi, &pins);
    avr_breadboard_update(&cpu->board, avr_cpu_time_ps(cpu), pins);
    avr_ports_sense(&cpu->ports, pins);
    avr_timers_sense(&cpu->timers, cpu->ports.levels);
    avr_adc_watch_trigger(&cpu->adc);
}

/* The cycle of the next event in a peripheral or on the board. */
static avr_cycle_count_t next_event(const runner_cpu *cpu)
{
    const avr_t *avr = cpu->avr;
    const avr_cycle_count_t own =
        avr->cycle_timers.timer ? avr->cycle_timers.timer->when : UINT64_MAX;

    if (cpu->board.next_event_ps == AFE_NEVER)
        return own;

    const avr_cycle_count_t board =
        (avr_cycle_count_t)ceil((double)cpu->board.next_event_ps * 1e-12 * avr->frequency);
    return board < own ? board : own;
}

/*
 * Goes over the cycles that the core has spent since `start`. An instruction's write lands in the
 * last of them, and shows on the pins together with any event of that cycle.
 */
static void run_events(runner_cpu *cpu, avr_cycle_count_t start)
{
    avr_t *avr = cpu->avr;
    const avr_cycle_count_t end = avr->cycle;

    for (avr_cycle_count_t cycle = start; cycle < end;) {
        const avr_cycle_count_t event = next_event(cpu);

        if (event > end && !cpu->registers.written)
            break;
        cycle = event > cycle ? event : cycle + 1;
        avr->cycle = cycle < end ? cycle : end;
        avr_cycle_timer_process(avr);
        if (avr->cycle == end)
            avr_finish_write(&cpu->registers);
        exchange_pins(cpu);
    }
    avr->cycle = end;
}

/*
 * With interrupts off, a jump to itself is the end. Firmware that only leaves its timers to make
 * clocks looks the same, but exit() has a CLI before the jump.
 */
static bool is_at_dead_end(const runner_cpu *cpu, avr_flashaddr_t next)
{
    const avr_t *avr = cpu->avr;

    if (next != avr->pc || avr->sreg[S_I])
        return false;
    return !avr_timers_are_counting(&cpu->timers) ||
           (next >= 2 && (avr->flash[next - 1] << 8 | avr->flash[next - 2]) == CLI_OPCODE);
}

/* simavr enters an interrupt in no time. The silicon takes 4 cycles, or 5 with a 3-byte address. */
static void enter_interrupt(runner_cpu *cpu)
{
    avr_t *avr = cpu->avr;
    const avr_cycle_count_t start = avr->cycle;
    const bool was_enabled = avr->sreg[S_I];

    avr_service_interrupts(avr);
    if (!was_enabled || avr->sreg[S_I])
        return;
    avr_adc_watch_trigger(&cpu->adc);
    avr->cycle = start + 2 + avr->address_size;
    run_events(cpu, start);
}

static void step(runner_cpu *cpu, avr_cycle_count_t limit)
{
    avr_t *avr = cpu->avr;
    const avr_cycle_count_t start = avr->cycle;

    if (avr->state == cpu_Running) {
        avr->run_cycle_count = 1;
        const avr_flashaddr_t next = avr_run_one(avr);
        if (is_at_dead_end(cpu, next))
            avr->state = cpu_Done;
        avr->pc = next;
    } else {
        const avr_cycle_count_t wake = next_event(cpu) < limit ? next_event(cpu) : limit;
        avr->cycle = wake > start ? wake : start + 1;
    }
    run_events(cpu, start);

    if (avr->state == cpu_Sleeping && !avr->sreg[S_I])
        avr->state = cpu_Done;
    if (avr->interrupt_state && (avr->state == cpu_Running || avr->state == cpu_Sleeping))
        enter_interrupt(cpu);
}

runner_ending avr_cpu_run(runner_cpu *cpu, double limit_s, const afe_context *context,
                          afe_error *error)
{
    const avr_t *avr = cpu->avr;
    const avr_cycle_count_t limit = (avr_cycle_count_t)(limit_s * avr->frequency);

    exchange_pins(cpu);
    for (uint64_t steps = 1; avr->state == cpu_Running || avr->state == cpu_Sleeping; steps++) {
        if (avr->cycle >= limit)
            return RUNNER_OUT_OF_TIME;
        if (steps % CYCLES_BETWEEN_ASKING == 0 && !afe_context_continue(context, error))
            return RUNNER_INTERRUPTED;
        step(cpu, limit);
    }
    return avr->state == cpu_Done ? RUNNER_HALTED : RUNNER_CRASHED;
}
