/* Recognises a capture's format by its content, and runs that format's reader. */
#include "format/archive.h"
#include "format/capture/format.h"
#include "format/recognise.h"
#include "format/text.h"

#include <stdlib.h>
#include <string.h>

#define MAX_PERIOD_S 3600

/* Looks at several words, since a tool may have printed a message before a VCD's header. */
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

/* Vivado's .ila holds the same samples as a VCD, which then takes the archive's place. */
static const afe_capture_format *recognise_archive(afe_input *input, afe_error *error)
{
    static const char ila_member[] = "waveform.vcd";
    const afe_capture_format *format = &afe_sigrok_format;
    afe_archive archive;

    if (!afe_archive_open(&archive, input->file, error))
        return NULL;
    if (afe_archive_select(&archive, ila_member))
        format = afe_archive_extract(&archive, ila_member, input, error) ? &afe_vcd_format : NULL;
    afe_archive_close(&archive);
    return format;
}

static const afe_capture_format *recognise(afe_input *input, afe_error *error)
{
    if (!afe_input_check_format(input, AFE_FOR_CAPTURES, error))
        return NULL;
    if (!input->file || afe_input_starts_with(input, "<SALEAE>"))
        return &afe_saleae_format;
    return afe_input_starts_with(input, AFE_ZIP_MAGIC) ? recognise_archive(input, error)
                                                       : recognise_text(input, error);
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

    if (sample_rate_hz <= 0 && capture->period_s > MAX_PERIOD_S)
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
    afe_capture_end_instant(capture);
    return true;
}
