#include "tools/check/recovery.h"

static const afe_rule undefined_bus = {"bus-undefined", AFE_SEVERITY_WARNING, NULL,
                                       "the data bus is x or z where a code is due, and reads as 0",
                                       "Check the output enable, and the registers given."};

static void take_sample(afe_recovery *recovery, int64_t time_ps, unsigned slot)
{
    const int64_t column = afe_lines_take_pixel(recovery->lines, time_ps, slot == 0);

    recovery->is_fresh = true;
    recovery->sampled =
        (afe_sample){.time_ps = time_ps, .line = recovery->lines->number, .column = column};
}

static void take_conversion(afe_recovery *recovery, const afe_observation *seen)
{
    const size_t index = seen->number % AFE_CONVERSIONS_IN_FLIGHT;
    const int colour = recovery->lines->colour;

    /* Without the sampling clock, a pixel's first conversion stands in for it. */
    if (!recovery->has_sampled && !recovery->waits_for_step && seen->slot == 0)
        take_sample(recovery, recovery->chip->time_ps, 0);
    /* An ADC that runs on between lines converts what it holds, which is no new pixel. */
    if (seen->slot == 0 && !recovery->is_fresh && recovery->sampled.time_ps > 0)
        recovery->sampled = (afe_sample){
            .time_ps = recovery->chip->time_ps, .line = recovery->lines->number, .column = -1};
    recovery->is_fresh = false;
    recovery->conversion_count++;
    recovery->was_unsynchronized = seen->is_unsynchronized;

    recovery->conversions[index].number = seen->number;
    recovery->conversions[index].is_live =
        recovery->sampled.time_ps > 0 && !(seen->is_unsynchronized && recovery->waits_for_step);
    recovery->conversions[index].sample = recovery->sampled;
    recovery->conversions[index].sample.channel = (uint8_t)seen->channel;
    recovery->conversions[index].sample.colour =
        (uint8_t)(colour >= 0 ? (unsigned)colour : seen->channel);
}

static void end_code(afe_recovery *recovery, const afe_bus_word *word, unsigned bits)
{
    const size_t index = word->launch.number % AFE_CONVERSIONS_IN_FLIGHT;
    afe_sample sample = recovery->conversions[index].sample;

    if (!recovery->conversions[index].is_live ||
        recovery->conversions[index].number != word->launch.number ||
        (recovery->is_undefined && !word->launch.is_valid))
        return;
    if (recovery->is_undefined)
        afe_flag(&recovery->chip->findings, &undefined_bus, word->launch.time_ps);
    recovery->conversions[index].is_live = false;
    sample.code = (uint16_t)recovery->code;
    sample.is_late = word->line != sample.line;
    recovery->count++;
    recovery->code_bits = bits;
    recovery->sink.take(recovery->sink.context, &sample);
}

static void latch(afe_recovery *recovery)
{
    const afe_bus_word *word = &recovery->words[recovery->first_word++ % AFE_WORDS_IN_FLIGHT];
    const afe_observation *launch = &word->launch;
    const unsigned lowest = (unsigned)__builtin_ctzll(recovery->bus) + launch->shift;
    const uint64_t pins = ((AFE_PIN(launch->bits) - 1) << lowest) & recovery->present;
    const uint64_t known = word->wires.driven & ~word->wires.unknown & pins;

    if (launch->is_first) {
        recovery->code = recovery->built_bits = 0;
        recovery->is_undefined = false;
    }
    recovery->is_building = (recovery->is_building || launch->is_first) && word->has_been_seen;
    recovery->is_undefined |= known != pins;
    recovery->code =
        recovery->code << launch->bits | (unsigned)((word->wires.level & known) >> lowest);
    recovery->built_bits += launch->bits;
    if (recovery->is_building && launch->is_last)
        end_code(recovery, word, recovery->built_bits);
    recovery->is_building &= !launch->is_last;
}

void afe_recovery_observe(afe_recovery *recovery, const afe_observation *seen)
{
    if (seen->what == AFE_OBSERVED_SAMPLE) {
        recovery->has_sampled = true;
        take_sample(recovery, seen->time_ps, seen->slot);
    } else if (seen->what == AFE_OBSERVED_CONVERSION) {
        take_conversion(recovery, seen);
    } else if (recovery->present) {
        if (recovery->next_word - recovery->first_word == AFE_WORDS_IN_FLIGHT)
            latch(recovery);
        recovery->words[recovery->next_word++ % AFE_WORDS_IN_FLIGHT] =
            (afe_bus_word){.launch = *seen, .line = recovery->lines->number};
    }
}

/*
 * A word is read as late as may be: up to the edge that launches the next, or until the bus floats.
 */
void afe_recovery_watch(afe_recovery *recovery, int64_t time_ps, afe_pins wires)
{
    const bool is_driven = (recovery->chip->outputs.driven & recovery->bus) != 0;

    while (recovery->first_word != recovery->next_word) {
        afe_bus_word *word = &recovery->words[recovery->first_word % AFE_WORDS_IN_FLIGHT];
        const bool has_successor = recovery->next_word - recovery->first_word > 1;

        if (!has_successor || !word->has_been_seen) {
            if (word->launch.time_ps >= time_ps)
                return;
            word->is_over |= word->has_been_seen && !is_driven;
            word->wires = is_driven && !word->is_over ? wires : word->wires;
            word->has_been_seen |= is_driven;
        }
        if (!has_successor)
            return;
        latch(recovery);
    }
}

void afe_recovery_finish(afe_recovery *recovery)
{
    while (recovery->first_word != recovery->next_word)
        latch(recovery);
}
