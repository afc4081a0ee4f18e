#include "format/capture/format.h"
#include "format/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_PERIOD_S 3600

enum { MOST_CHANNELS = 2000000, MOST_NAME_MIB = 256 };

afe_capture_channel *afe_capture_add(afe_capture *capture, const char *scope, const char *name,
                                     afe_error *error)
{
    capture->name_bytes += strlen(scope) + strlen(name);
    if (capture->channel_count == MOST_CHANNELS || capture->name_bytes >> 20 >= MOST_NAME_MIB) {
        afe_error_set(error,
                      "it has over %d channels, or %d MiB of names; dump only the chip's scope",
                      MOST_CHANNELS, MOST_NAME_MIB);
        return NULL;
    }
    if (capture->channel_count == capture->channel_capacity) {
        const size_t capacity = 2 * capture->channel_capacity + 16;
        afe_capture_channel *grown = realloc(capture->channels, capacity * sizeof *grown);
        if (!grown) {
            afe_error_set(error, "out of memory");
            return NULL;
        }
        capture->channels = grown;
        capture->channel_capacity = capacity;
    }

    afe_capture_channel *channel = &capture->channels[capture->channel_count++];
    *channel = (afe_capture_channel){.name = afe_text_clean_copy(name),
                                     .scope = afe_text_clean_copy(scope),
                                     .width = 1,
                                     .signal = capture->signal_count++};
    return (channel->name && channel->scope) || afe_fail_memory(error) ? channel : NULL;
}

/* A VCD's header may follow a line of some tool's chatter. */
static const afe_capture_format *recognise_text(const afe_input *input, afe_error *error)
{
    afe_text *text = afe_text_open(input, error);
    const char *word = NULL;
    bool is_vcd = false;

    if (!text)
        return NULL;
    for (int i = 0; !is_vcd && i < 16 && (word = afe_text_word(text)); i++)
        is_vcd = word[0] == '$' && strspn(word + 1, "abcdefghijklmnopqrstuvwxyz") >= 3;
    afe_text_close(text);
    return is_vcd ? &afe_vcd_format : &afe_csv_format;
}

static const afe_capture_format *recognise(const afe_input *input, afe_error *error)
{
    /* A header block of 329 bytes, or the block that wraps a compressed file. */
    static const char fst[] = {0, 0, 0, 0, 0, 0, 0, 1, 0x49};

    if (!input->file || afe_input_starts_with(input, "<SALEAE>"))
        return &afe_saleae_format;
    if (afe_input_starts_with(input, "PK"))
        return &afe_sigrok_format;
    if (memcmp(input->head, fst, sizeof fst) == 0 || memcmp(input->head, "\xFE\0\0", 3) == 0)
        afe_error_set(error,
                      "it is an FST file; convert it with GTKWave's 'fst2vcd FILE > FILE.vcd'");
    else if (afe_input_starts_with(input, "\x1F\x8B"))
        afe_error_set(error, "it is compressed; pipe it in, as in 'zcat FILE | afekit check -'");
    else
        return recognise_text(input, error);
    return NULL;
}

static bool open_format(afe_capture *capture, double sample_rate_hz, afe_error *error)
{
    capture->format = recognise(&capture->input, error);
    if (!capture->format)
        return false;
    capture->state = calloc(1, capture->format->state_size);
    if (!capture->state)
        return afe_fail_memory(error);
    if (!capture->format->open(capture, error))
        return false;
    if (capture->channel_count == 0)
        return afe_fail(error, "it has no logic channels");

    if (sample_rate_hz <= 0 && capture->period_s > LONGEST_PERIOD_S)
        return afe_fail(error,
                        "its sample rate is under one an hour; give " AFE_ARG("sample_rate"));

    if (sample_rate_hz > 0) {
        capture->period_s = 1 / sample_rate_hz;
        capture->is_sampled = capture->has_time_base = true;
    }
    capture->signals = calloc(capture->signal_count, sizeof *capture->signals);
    capture->changed = calloc(capture->signal_count, sizeof *capture->changed);
    return (capture->signals && capture->changed) || afe_fail_memory(error);
}

afe_capture *afe_capture_open(const char *path, double sample_rate_hz, afe_error *error)
{
    afe_capture *capture = calloc(1, sizeof *capture);

    if (capture ? afe_input_open(&capture->input, path, error) &&
                      open_format(capture, sample_rate_hz, error)
                : afe_fail_memory(error))
        return capture;
    afe_error_prefix(error, path);
    afe_capture_close(capture);
    return NULL;
}

void afe_capture_close(afe_capture *capture)
{
    if (!capture)
        return;
    if (capture->state)
        capture->format->close(capture);
    for (size_t i = 0; i < capture->channel_count; i++) {
        free(capture->channels[i].name);
        free(capture->channels[i].scope);
    }
    afe_input_close(&capture->input);
    free(capture->state);
    free(capture->channels);
    free(capture->signals);
    free(capture->changed);
    free(capture);
}

/* Only the last value of an instant counts, so a glitch of no width is no change. */
static bool settle(afe_signal *s)
{
    s->is_listed = false;
    if (afe_pins_equal(&s->value, &s->coming) && s->upper_hash == s->coming_hash)
        return false;

    afe_pins_copy(&s->value, &s->coming);
    s->upper_hash = s->coming_hash;
    if (s->value.driven && !s->value.unknown) {
        s->edges += s->was_known && s->known_level != (s->value.level ^ s->upper_hash);
        s->known_level = s->value.level ^ s->upper_hash;
        s->was_known = true;
    }
    return true;
}

static void end_instant(afe_capture *capture)
{
    size_t count = 0;

    for (size_t i = 0; i < capture->changed_count; i++) {
        if (settle(&capture->signals[capture->changed[i]]))
            capture->changed[count++] = capture->changed[i];
    }
    capture->changed_count = 0;
    if (count > 0 && capture->listener && !capture->is_stopped)
        capture->is_stopped =
            !capture->listener(capture->listener_context, capture->end_ps, capture->changed, count);
}

bool afe_capture_move(afe_capture *capture, long double time_s, afe_error *error)
{
    if (!(fabsl(time_s) < AFE_LONGEST_S &&
          time_s - (long double)capture->start_ps / 1e12L < AFE_LONGEST_S))
        return afe_fail(error, "a time of %Lg s is more than a month; is the time's unit right?",
                        time_s);

    return afe_capture_move_ps(capture, llroundl(time_s * 1e12L), error);
}

bool afe_capture_move_ps(afe_capture *capture, int64_t time_ps, afe_error *error)
{
    if (!capture->has_started)
        capture->start_ps = time_ps;
    else if (time_ps < capture->end_ps)
        return afe_fail(error, "the time goes back");
    else if (time_ps > capture->end_ps)
        end_instant(capture);
    capture->has_started = true;
    capture->end_ps = time_ps;
    return true;
}

bool afe_capture_play(afe_capture *capture, afe_instant_fn *listener, void *context,
                      afe_error *error)
{
    memset(capture->signals, 0, capture->signal_count * sizeof *capture->signals);
    capture->changed_count = 0;
    capture->start_ps = capture->end_ps = 0;
    capture->has_started = capture->is_stopped = capture->is_cut = false;
    capture->listener = listener;
    capture->listener_context = context;

    if (!capture->format->play(capture, error)) {
        afe_error_prefix(error, capture->input.name);
        return false;
    }
    end_instant(capture);
    return true;
}
