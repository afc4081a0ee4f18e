#include "tools/check/recovery.h"

static const afe_rule undefined_bus = {"bus-undefined", AFE_SEVERITY_WARNING, NULL,
                                       "the data bus is x or z where a code is due, and reads as 0",
                                       "Check the output enable, and the registers given."};

static void take_sample(afe_recovery *recovery, int64_t time_ps, unsigned slot)
{
    const int64_t column = afe_lines_take_pixel(recovery->lines, time_ps, slot == 0);

    recovery->has_new_sample = true;
    recovery->sampled =
        (afe_sample){.time_ps = time_ps, .line = recovery->lines->number, .column = column};
}

static void take_conversion(afe_recovery *recovery, const afe_observation *event)
{
    const size_t index = event->number % AFE_CONVERSIONS_IN_FLIGHT;
    const int colour = recovery->lines->colour;

    /* If the sampling clock is not captured, a pixel's first conversion gives the sample time. */
    if (!recovery->has_sampled && !recovery->waits_for_step && event->slot == 0)
        take_sample(recovery, recovery->chip->time_ps, 0);
    /* Between lines the ADC may convert its held level again. That is not a new pixel. */
    if (event->slot == 0 && !recovery->has_new_sample && recovery->sampled.time_ps > 0)
        recovery->sampled = (afe_sample){
            .time_ps = recovery->chip->time_ps, .line = recovery->lines->number, .column = -1};
    recovery->has_new_sample = false;
    recovery->conversion_count++;
    recovery->was_unsynchronized = event->is_unsynchronized;

    recovery->conversions[index].number = event->number;
    recovery->conversions[index].is_pending =
        recovery->sampled.time_ps > 0 && !(event->is_unsynchronized && recovery->waits_for_step);
    recovery->conversions[index].sample = recovery->sampled;
    recovery->conversions[index].sample.channel = (uint8_t)event->channel;
    recovery->conversions[index].sample.colour =
        (uint8_t)(colour >= 0 ? (unsigned)colour : event->channel);
}

/* Passes a complete code to the sink, if the capture showed the conversion that it belongs to. */
static void emit_code(afe_recovery *recovery, const afe_bus_word *word, unsigned bits)
{
    const size_t index = word->launch.number % AFE_CONVERSIONS_IN_FLIGHT;
    afe_sample sample = recovery->conversions[index].sample;

    if (!recovery->conversions[index].is_pending ||
        recovery->conversions[index].number != word->launch.number ||
        (recovery->is_undefined && !word->launch.is_valid))
        return;
    if (recovery->is_undefined)
        afe_flag(&recovery->chip->findings, &undefined_bus, word->launch.time_ps);
    recovery->conversions[index].is_pending = false;
    sample.code = (uint16_t)recovery->code;
    sample.is_late = word->line != sample.line;
    recovery->count++;
    recovery->code_bits = bits;
    recovery->sink.take(recovery->sink.context, &sample);
}

/* Takes the oldest word off the queue, and shifts its bits into the code being assembled. */
static void consume_word(afe_recovery *recovery)
{
    const afe_bus_word *word = &recovery->words[recovery->first_word++ % AFE_WORDS_IN_FLIGHT];
    const afe_observation *launch = &word->launch;
    const unsigned lowest = (unsigned)__builtin_ctzll(recovery->bus) + launch->shift;
    const uint64_t pins = ((AFE_PIN(launch->bits) - 1) << lowest) & recovery->present;
    const uint64_t known = word->wires.driven & ~word->wires.unknown & pins;

    if (launch->is_first) {
        recovery->code = recovery->assembled_bits = 0;
        recovery->is_undefined = false;
    }
    recovery->is_assembling = (recovery->is_assembling || launch->is_first) && word->is_captured;
    recovery->is_undefined |= known != pins;
    recovery->code =
        recovery->code << launch->bits | (unsigned)((word->wires.level & known) >> lowest);
    recovery->assembled_bits += launch->bits;
    if (recovery->is_assembling && launch->is_last)
        emit_code(recovery, word, recovery->assembled_bits);
    recovery->is_assembling &= !launch->is_last;
}

void afe_recovery_observe(afe_recovery *recovery, const afe_observation *event)
{
    if (event->what == AFE_OBSERVED_SAMPLE) {
        recovery->has_sampled = true;
        take_sample(recovery, event->time_ps, event->slot);
    } else if (event->what == AFE_OBSERVED_CONVERSION) {
        take_conversion(recovery, event);
    } else if (recovery->present) {
        if (recovery->next_word - recovery->first_word == AFE_WORDS_IN_FLIGHT)
            consume_word(recovery);
        recovery->words[recovery->next_word++ % AFE_WORDS_IN_FLIGHT] =
            (afe_bus_word){.launch = *event, .line = recovery->lines->number};
    }
}

/*
 * A word is read as late as possible, so that it has settled: just before the edge that launches
 * the next word, or before the chip releases the bus.
 */
void afe_recovery_watch(afe_recovery *recovery, int64_t time_ps, afe_pins wires)
{
    const bool is_driven = (recovery->chip->outputs.driven & recovery->bus) != 0;

    while (recovery->first_word != recovery->next_word) {
        afe_bus_word *word = &recovery->words[recovery->first_word % AFE_WORDS_IN_FLIGHT];
        const bool has_successor = recovery->next_word - recovery->first_word > 1;

        if (!has_successor || !word->is_captured) {
            if (word->launch.time_ps >= time_ps)
                return;
            word->is_released |= word->is_captured && !is_driven;
            word->wires = is_driven && !word->is_released ? wires : word->wires;
            word->is_captured |= is_driven;
        }
        if (!has_successor)
            return;
        consume_word(recovery);
    }
}

void afe_recovery_finish(afe_recovery *recovery)
{
    while (recovery->first_word != recovery->next_word)
        consume_word(recovery);
}
