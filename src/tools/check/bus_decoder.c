#include "tools/check/bus_decoder.h"

static const afe_rule undefined_bus = {"bus-undefined", AFE_SEVERITY_WARNING, NULL,
                                       "the data bus is x or z where a code is due, and reads as 0",
                                       "Check the output enable, and the registers given."};

static void take_sample(afe_bus_decoder *decoder, int64_t time_ps, unsigned slot)
{
    const int64_t column = afe_lines_take_pixel(decoder->lines, time_ps, slot == 0);

    decoder->has_new_sample = true;
    decoder->sampled =
        (afe_sample){.time_ps = time_ps, .line = decoder->lines->number, .column = column};
}

static void take_conversion(afe_bus_decoder *decoder, const afe_observation *event)
{
    const size_t index = event->number % AFE_CONVERSIONS_IN_FLIGHT;
    const int colour = decoder->lines->colour;

    /* If the sampling clock is not captured, a pixel's first conversion gives the sample time. */
    if (!decoder->has_sampled && !decoder->has_pixel_mark && event->slot == 0)
        take_sample(decoder, decoder->chip->time_ps, 0);
    /* Between lines the ADC may convert its held level again. That is not a new pixel. */
    if (event->slot == 0 && !decoder->has_new_sample && decoder->sampled.time_ps > 0)
        decoder->sampled = (afe_sample){
            .time_ps = decoder->chip->time_ps, .line = decoder->lines->number, .column = -1};
    decoder->has_new_sample = false;
    decoder->conversion_count++;
    decoder->was_unsynchronized = event->is_unsynchronized;

    decoder->conversions[index].number = event->number;
    decoder->conversions[index].is_pending =
        decoder->sampled.time_ps > 0 && !(event->is_unsynchronized && decoder->has_pixel_mark);
    decoder->conversions[index].sample = decoder->sampled;
    decoder->conversions[index].sample.channel = (uint8_t)event->channel;
    decoder->conversions[index].sample.colour =
        (uint8_t)(colour >= 0 ? (unsigned)colour : event->channel);
}

/* Passes a complete code to the sink, if the capture showed the conversion that it belongs to. */
static void emit_code(afe_bus_decoder *decoder, const afe_bus_word *word, unsigned bits)
{
    const size_t index = word->launch.number % AFE_CONVERSIONS_IN_FLIGHT;
    afe_sample sample = decoder->conversions[index].sample;

    if (!decoder->conversions[index].is_pending ||
        decoder->conversions[index].number != word->launch.number ||
        (decoder->is_undefined && !word->launch.is_valid))
        return;
    if (decoder->is_undefined)
        afe_flag(&decoder->chip->findings, &undefined_bus, word->launch.time_ps);
    decoder->conversions[index].is_pending = false;
    sample.code = (uint16_t)decoder->code;
    sample.is_late = word->line != sample.line;
    decoder->code_words.colour = sample.colour;
    if (!decoder->is_undefined && decoder->is_settled)
        afe_code_log_add(&decoder->log, &decoder->code_words, sample.code, sample.time_ps);
    decoder->count++;
    decoder->code_bits = bits;
    decoder->sink.take(decoder->sink.context, &sample);
}

/* Takes the oldest word off the queue, and shifts its bits into the code being assembled. */
static void consume_word(afe_bus_decoder *decoder)
{
    const afe_bus_word *word = &decoder->words[decoder->first_word++ % AFE_WORDS_IN_FLIGHT];
    const afe_observation *launch = &word->launch;
    const unsigned lowest = (unsigned)__builtin_ctzll(decoder->bus) + launch->shift;
    const uint64_t pins = ((AFE_PIN(launch->bits) - 1) << lowest) & decoder->present;
    const uint64_t known = word->wires.driven & ~word->wires.unknown & pins;

    if (launch->is_first) {
        decoder->code = decoder->assembled_bits = 0;
        decoder->is_undefined = false;
        decoder->is_settled = true;
        decoder->code_words.word_count = 0;
    }
    decoder->is_settled &= word->is_settled;
    if (decoder->code_words.word_count < AFE_MAX_WORDS_PER_CODE)
        decoder->code_words.words[decoder->code_words.word_count++] = (struct afe_bus_code_word){
            (uint16_t)((word->wires.level & decoder->present) >> __builtin_ctzll(decoder->bus)),
            (uint8_t)launch->bits, (uint8_t)launch->shift};
    decoder->is_assembling = (decoder->is_assembling || launch->is_first) && word->is_captured;
    decoder->is_undefined |= known != pins;
    decoder->code =
        decoder->code << launch->bits | (unsigned)((word->wires.level & known) >> lowest);
    decoder->assembled_bits += launch->bits;
    if (decoder->is_assembling && launch->is_last)
        emit_code(decoder, word, decoder->assembled_bits);
    decoder->is_assembling &= !launch->is_last;
}

void afe_bus_decoder_observe(afe_bus_decoder *decoder, const afe_observation *event)
{
    if (event->what == AFE_OBSERVED_SAMPLE) {
        decoder->has_sampled = true;
        take_sample(decoder, event->time_ps, event->slot);
    } else if (event->what == AFE_OBSERVED_CONVERSION) {
        take_conversion(decoder, event);
    } else if (decoder->present) {
        if (decoder->next_word - decoder->first_word == AFE_WORDS_IN_FLIGHT)
            consume_word(decoder);
        decoder->words[decoder->next_word++ % AFE_WORDS_IN_FLIGHT] =
            (afe_bus_word){.launch = *event, .line = decoder->lines->number};
    }
}

/*
 * A word is read as late as possible, so that it has settled: just before the edge that launches
 * the next word, or before the chip releases the bus.
 */
void afe_bus_decoder_watch(afe_bus_decoder *decoder, int64_t time_ps, afe_pins wires)
{
    const bool is_driven = (decoder->chip->outputs.driven & decoder->bus) != 0;

    while (decoder->first_word != decoder->next_word) {
        afe_bus_word *word = &decoder->words[decoder->first_word % AFE_WORDS_IN_FLIGHT];
        const bool has_successor = decoder->next_word - decoder->first_word > 1;

        if (!has_successor || !word->is_captured) {
            if (word->launch.time_ps >= time_ps)
                return;
            word->is_released |= word->is_captured && !is_driven;
            word->wires = is_driven && !word->is_released ? wires : word->wires;
            word->is_captured |= is_driven;
            word->is_settled =
                time_ps - word->launch.time_ps >= 2 * decoder->chip->timing.resolution_ps;
        }
        if (!has_successor)
            return;
        consume_word(decoder);
    }
}

void afe_bus_decoder_finish(afe_bus_decoder *decoder)
{
    while (decoder->first_word != decoder->next_word)
        consume_word(decoder);
}
