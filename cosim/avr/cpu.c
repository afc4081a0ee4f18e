/*
 * simavr's own loop lets a timer's edge wait for the end of the instruction, which would break
 * rules that the silicon keeps. This one gives each edge its own cycle.
 */
#include "avr/cpu.h"

#include <sim_core.h>

enum { CYCLES_BETWEEN_ASKING = 1 << 20 };

int64_t avr_cpu_time_ps(const runner_cpu *cpu)
{
    return llround((double)cpu->avr->cycle * (1e12 / cpu->avr->frequency));
}

static afe_pins pins_of(const runner_cpu *cpu)
{
    afe_pins pins = avr_ports_read(&cpu->ports);

    avr_spi_drive(&cpu->spi, &pins);
    avr_twi_drive(&cpu->twi, &pins);
    return pins;
}

/* What the instruction itself has changed shows only at its end. */
static void run_timers_until(runner_cpu *cpu, avr_cycle_count_t start, avr_cycle_count_t end)
{
    avr_t *avr = cpu->avr;
    const afe_pins before = cpu->board->from_avr;
    const uint64_t held = pins_of(cpu).level ^ before.level;

    while (avr->cycle_timers.timer && avr->cycle_timers.timer->when <= end) {
        avr->cycle = avr->cycle_timers.timer->when > start ? avr->cycle_timers.timer->when : start;
        avr_cycle_timer_process(avr);

        afe_pins pins = pins_of(cpu);
        pins.level = (pins.level & ~held) | (before.level & held);
        if (avr->cycle < end)
            avr_breadboard_update(cpu->board, avr_cpu_time_ps(cpu), pins);
    }
    avr->cycle = end;
}

static void step(runner_cpu *cpu, avr_cycle_count_t limit)
{
    avr_t *avr = cpu->avr;
    const avr_cycle_count_t start = avr->cycle;

    if (avr->state == cpu_Running) {
        avr->run_cycle_count = 1;
        const avr_flashaddr_t next = avr_run_one(avr);
        if (next == avr->pc && !avr->sreg[S_I])
            avr->state = cpu_Done; /* where exit() ends up */
        avr->pc = next;
    } else {
        const avr_cycle_count_t wake =
            avr->cycle_timers.timer ? avr->cycle_timers.timer->when : limit;
        avr->cycle = wake > start ? wake : start + 1;
    }

    if (avr->cycle_timers.timer && avr->cycle_timers.timer->when <= avr->cycle)
        run_timers_until(cpu, start, avr->cycle);
    avr_breadboard_update(cpu->board, avr_cpu_time_ps(cpu), pins_of(cpu));
    (void)avr_ports_read(&cpu->ports); /* brings the new inputs to the PIN registers */

    if (avr->state == cpu_Sleeping && !avr->sreg[S_I])
        avr->state = cpu_Done;
    if (avr->interrupt_state && (avr->state == cpu_Running || avr->state == cpu_Sleeping))
        avr_service_interrupts(avr);
}

runner_ending avr_cpu_run(runner_cpu *cpu, double limit_s, const afe_context *context,
                          afe_error *error)
{
    const avr_t *avr = cpu->avr;
    const avr_cycle_count_t limit = (avr_cycle_count_t)(limit_s * avr->frequency);

    avr_breadboard_update(cpu->board, 0, pins_of(cpu));
    for (uint64_t steps = 1; avr->state == cpu_Running || avr->state == cpu_Sleeping; steps++) {
        if (avr->cycle >= limit)
            return RUNNER_OUT_OF_TIME;
        if (steps % CYCLES_BETWEEN_ASKING == 0 && !afe_context_continue(context, error))
            return RUNNER_INTERRUPTED;
        step(cpu, limit);
    }
    return avr->state == cpu_Done ? RUNNER_HALTED : RUNNER_CRASHED;
}
