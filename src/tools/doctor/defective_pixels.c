/*
 * hot-pixels and dead-pixels. Light through a lens always spills into the neighbours, so a pixel
 * that stands out alone is the sensor's own. A line sensor's shows as a column.
 */
#include "model/phrases.h"
#include "tools/doctor/rules.h"

/* Every sensor has warm pixels. One counts as hot from this many sigmas on. */
#define HOT_SIGMAS 25.0

/* A dead pixel has less than this share of its neighbours' signal, which must be this clear. */
#define DEAD_SHARE 0.25
#define SIGNAL_SIGMAS 10.0

/* The neighbours may have this share of a pixel's excess, besides 4 sigma of noise. */
#define SPILL 0.05

/* Fewer single pixels in an area than these are ordinary, and may well be cosmic rays. */
#define NOTABLE_SHARE 0.0002
enum { NOTABLE_COUNT = 10 };

typedef struct tally {
    size_t pixels, columns, unlit;
    char places[64];
    size_t place_count;
} tally;

/* In the direction of light. If that is unknown, light is taken to raise the values. */
static double brightness(const afe_analysis *analysis, double difference)
{
    return analysis->polarity < 0 ? -difference : difference;
}

static bool is_dead(const afe_analysis *analysis, double value, double around, double sigma,
                    unsigned channel)
{
    const double darkest =
        analysis->scale.zero + (analysis->polarity < 0 ? analysis->full_scale : 0);
    const double black =
        isnan(analysis->black_level[channel]) ? darkest : analysis->black_level[channel];

    return brightness(analysis, around - value) >= SIGNAL_SIGMAS * sigma &&
           brightness(analysis, value - black) <=
               DEAD_SHARE * fmax(0, brightness(analysis, around - black));
}

static bool is_within(const afe_area *area, size_t x)
{
    return x - area->x < area->width;
}

static void note_columns(tally *t, const afe_spike *spike, bool is_unlit)
{
    *(is_unlit ? &t->unlit : &t->columns) += spike->width;
    for (size_t i = 0; i < spike->width; i++)
        afe_list_place(t->places, sizeof t->places, t->place_count++, spike->x + i);
}

/* A spike of several pixels towards the light may be a spectral line. */
static void judge_spikes(const afe_column_profile *p, tally *hot, tally *dead)
{
    const afe_analysis *analysis = p->analysis;

    for (const afe_spike *spike = p->spikes; spike < p->spikes + p->spike_count; spike++) {
        const double excess = brightness(analysis, spike->level - spike->surroundings);
        const bool is_unlit = is_within(&analysis->black, spike->x);
        const double sigma = fmax(spike->roughness, p->has_alike_lines ? p->line_noise / 4 : 0);

        /* Many spectrometers put words of their own before the video. */
        if (!is_unlit && (!is_within(&analysis->active, spike->x) || spike->x < 2))
            continue;
        if (excess >= HOT_SIGMAS * sigma && spike->width == 1)
            note_columns(hot, spike, is_unlit);
        else if (is_unlit ? excess <= -HOT_SIGMAS * sigma
                          : is_dead(analysis, spike->level, spike->surroundings, sigma,
                                    analysis->frame.channels / 2))
            note_columns(dead, spike, is_unlit);
    }
}

/* `value` points into the frame, and its neighbours of the same colour lie at these distances. */
static void judge_pixel(const afe_analysis *analysis, const float *value, const ptrdiff_t apart[2],
                        unsigned channel, tally *hot, tally *dead)
{
    float lowest = HUGE_VALF;
    float highest = -HUGE_VALF;

    for (ptrdiff_t i = 0; i < 9; i++) {
        const float neighbour = value[(i % 3 - 1) * apart[0] + (i / 3 - 1) * apart[1]];

        lowest = i == 4 ? lowest : fminf(lowest, neighbour);
        highest = i == 4 ? highest : fmaxf(highest, neighbour);
    }
    const double around = (double)(lowest + highest) / 2;
    const double excess = brightness(analysis, (double)*value - around);
    if ((double)(highest - lowest) > SPILL * fabs(excess) + 4 * analysis->noise)
        return;
    hot->pixels += excess >= HOT_SIGMAS * analysis->noise;
    dead->pixels += is_dead(analysis, (double)*value, around, analysis->noise, channel);
}

static void judge_area(const afe_analysis *analysis, tally *hot, tally *dead)
{
    const afe_frame *frame = &analysis->frame;
    const afe_area *area = &analysis->active;
    const size_t pitch = afe_pitch(analysis);
    const ptrdiff_t apart[] = {(ptrdiff_t)(pitch * frame->channels),
                               (ptrdiff_t)(pitch * afe_frame_line_length(frame))};
    const float least = (float)(SIGNAL_SIGMAS / 2 * analysis->noise);

    for (size_t y = area->y + pitch; y + pitch < area->y + area->height; y++) {
        const float *line = afe_frame_line(frame, y);

        for (size_t i = (area->x + pitch) * frame->channels;
             i + pitch * frame->channels < (area->x + area->width) * frame->channels; i++) {
            const float *value = line + i;

            if (fabsf(*value - value[-apart[0]]) > least &&
                fabsf(*value - value[-apart[1]]) > least)
                judge_pixel(analysis, value, apart, (unsigned)(i % frame->channels), hot, dead);
        }
    }
}

static void report(const afe_column_profile *p, const tally *t, afe_defect defect,
                   const char *state)
{
    afe_analysis *analysis = p->analysis;
    const double area = (double)(analysis->active.width * analysis->active.height);
    const bool counts_pixels =
        t->pixels >= NOTABLE_COUNT && (double)t->pixels >= NOTABLE_SHARE * area;
    const char *noun = p->is_line_camera ? "pixel" : "whole column";
    afe_phrases parts = {""};

    if (counts_pixels)
        afe_phrase(&parts, "%zu single pixels (%.2g %%)", t->pixels,
                   100 * (double)t->pixels / area);
    if (t->columns > 0)
        afe_phrase(&parts, "%zu %s%s", t->columns, noun, t->columns == 1 ? "" : "s");
    if (t->unlit > 0)
        afe_phrase(&parts, "%zu of the %zu unlit pixels, which the black level leaves out",
                   t->unlit, analysis->black.width);
    if (parts.text[0] == '\0')
        return;
    defect.measured = (double)((counts_pixels ? t->pixels : 0) + t->columns + t->unlit);
    defect.unit = "pixels";
    afe_add_defect(analysis, defect, "%s: %s%s%s", state, parts.text,
                   t->place_count > 0 ? ", at " : "", t->places);
}

void afe_detect_defective_pixels(const afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;
    tally hot = {0};
    tally dead = {0};

    /* A drawing's lines and dots are as sharp as any defect. */
    if (analysis->is_noiseless)
        return;
    judge_spikes(p, &hot, &dead);
    judge_area(analysis, &hot, &dead);
    analysis->hot_pixels = hot.pixels + hot.columns + hot.unlit;
    report(p, &dead,
           (afe_defect){"dead-pixels", .remedy =
                                           "Clean the sensor's window. If they stay, map them, and "
                                           "fill them in from their neighbours."},
           "far darker than their neighbours");
    report(p, &hot,
           (afe_defect){"hot-pixels", .remedy =
                                          "Those that come again in a second frame are no cosmic "
                                          "rays: subtract a dark frame, or cool the sensor."},
           "far brighter than their neighbours");
}
