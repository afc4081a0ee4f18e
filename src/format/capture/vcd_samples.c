/*
 * The VCDs of analysers inside FPGAs. These do not know their clock's rate, so they write a
 * timescale that is made up: Vivado's is 1 ps for a sample.
 */
#include "format/capture/vcd.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* SignalTap marks its first sample, which follows the unknown levels at time 0. */
enum { MAX_TIMES_BEFORE_MARK = 3 };

typedef struct survey {
    uint64_t times;
    uint64_t ticks;
    uint64_t step; /* the greatest common divisor of the steps in time */

    /* From comments such as "Sample -16 (Start)". */
    bool has_mark;
    uint64_t mark_ticks, mark_sample;
    uint64_t ticks_per_sample;
} survey;

static void take_time(survey *s, uint64_t ticks)
{
    for (uint64_t other = s->times > 0 ? ticks - s->ticks : 0; other > 0;) {
        const uint64_t rest = s->step % other;
        s->step = other;
        other = rest;
    }
    s->ticks = ticks;
    s->times++;
}

/* A negative number wraps around, which leaves the differences right. */
static void take_mark(survey *s, uint64_t sample)
{
    if (s->has_mark && sample != s->mark_sample)
        s->ticks_per_sample = (s->ticks - s->mark_ticks) / (sample - s->mark_sample);
    s->has_mark = true;
    s->mark_ticks = s->ticks;
    s->mark_sample = sample;
}

static bool survey_times(survey *s, const afe_input *input, bool needs_mark, afe_error *error)
{
    afe_text *text = afe_text_open(input, error);
    bool in_changes = false;

    if (!text)
        return false;
    for (const char *word = NULL; s->ticks_per_sample == 0 && (word = afe_text_word(text));) {
        in_changes |= strcmp(word, "$enddefinitions") == 0;
        if (!in_changes)
            continue;
        if (word[0] == '#')
            take_time(s, strtoull(word + 1, NULL, 10));
        else if (word[0] == 'b' || word[0] == 'B')
            afe_text_word(text); /* a vector's code may look like a time */
        else if (strcmp(word, "Sample") == 0 && (word = afe_text_word(text)))
            take_mark(s, strtoull(word, NULL, 10));
        if (needs_mark && !s->has_mark && s->times > MAX_TIMES_BEFORE_MARK)
            break;
    }
    afe_text_close(text);
    return true;
}

bool afe_vcd_find_samples(afe_capture *capture, const char *version, afe_error *error)
{
    static const struct analyser {
        const char *version, *name;
        uint64_t ticks_per_sample; /* 0 if it varies */
        bool needs_mark;           /* a simulator writes the same version */
    } analysers[] = {{"Vivado v", "Vivado's ILA", 1, false},
                     {"QUARTUS_VCD_EXPORT", "SignalTap", 0, true},
                     {"SignalTap", "SignalTap", 0, false},
                     {"Signal Tap", "SignalTap", 0, false},
                     {"Gowin", "Gowin's analyser", 0, false},
                     {"GOWIN", "Gowin's analyser", 0, false},
                     {0}};
    const struct analyser *a = analysers;
    vcd_state *vcd = capture->state;

    while (a->version && !strstr(version, a->version))
        a++;
    if (!a->version)
        return true;

    survey s = {.ticks_per_sample = a->ticks_per_sample};
    if (!survey_times(&s, &capture->input, a->needs_mark, error))
        return false;
    if (a->needs_mark && !s.has_mark)
        return true;

    vcd->ticks_per_sample = s.ticks_per_sample ? s.ticks_per_sample : s.step + (s.step == 0);
    snprintf(vcd->format_name, sizeof vcd->format_name,
             "VCD of %s (%s%" PRIu64 " time unit%s to a sample)", a->name,
             s.ticks_per_sample ? "" : "probably ", vcd->ticks_per_sample,
             vcd->ticks_per_sample == 1 ? "" : "s");
    capture->format_name = vcd->format_name;
    capture->has_time_base = false;
    capture->is_sampled = true;
    return true;
}
