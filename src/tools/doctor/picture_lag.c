/*
 * lag in a photograph, whose texture hides the tails. A lens blurs an edge both ways, and lag only
 * drags it onward. So taking a share of the line before out of each line leaves fewer and cleaner
 * steps than taking out as much of the line after, though the two filters sharpen alike.
 */
#include "tools/common/fit.h"
#include "tools/doctor/rules.h"

/* Pixels along one edge are not independent, so the t test is over tiles. */
enum { TILE = 16, MIN_TILES = 32, MAX_TILES = 640, MAX_TENTHS = 7 };
#define MIN_SIGMAS 5.0

/* Light from above makes a scene a little one-sided itself. A lag of 20 % gives 0.006 to 0.015. */
#define MIN_ADVANTAGE 0.005

/* One large step is cheaper than two small ones, unless they are as small as rounding makes them.
 */
static float cost_of(const afe_analysis *analysis, float step)
{
    return sqrtf(fmaxf(fabsf(step), (float)analysis->resolution));
}

static double tile_advantage(const afe_analysis *analysis, const float *tile, float lag)
{
    const size_t length = afe_frame_line_length(&analysis->frame);
    const size_t apart = afe_pitch(analysis) * length;
    float forward = 0;
    float backward = 0;

    for (size_t i = 0; i < (size_t)TILE * TILE; i++) {
        const float *value = tile + i / TILE * length + i % TILE * analysis->frame.channels;
        const float earlier = value[apart] - value[0];
        const float later = value[2 * apart] - value[apart];

        forward += cost_of(analysis, later - lag * earlier);
        backward += cost_of(analysis, earlier - lag * later);
    }
    return (double)((backward - forward) / (backward + forward));
}

/* The tiles' mean advantage, or 0 if it does not stand out of their scatter. */
static double advantage_of(const afe_analysis *analysis, float lag)
{
    const afe_frame *frame = &analysis->frame;
    const size_t across = frame->width / TILE;
    const size_t total = across * ((frame->height - 2 * afe_pitch(analysis)) / TILE);
    afe_fit fit = {0};

    for (size_t i = 0; i < total; i += afe_stride_for(total, MAX_TILES)) {
        const float *tile =
            afe_frame_line(frame, i / across * TILE) + i % across * TILE * frame->channels;

        afe_fit_add(&fit, tile_advantage(analysis, tile + frame->channels / 2, lag), 0);
    }
    return fit.weight >= MIN_TILES && fit.mean_x >= MIN_SIGMAS * sqrt(fit.xx) / fit.weight
               ? fit.mean_x
               : 0;
}

bool afe_detect_picture_lag(afe_analysis *analysis)
{
    double best = MIN_ADVANTAGE;
    int percent = 0;

    for (int tenths = 1; tenths <= MAX_TENTHS && analysis->frame.height >= (size_t)2 * TILE;
         tenths++) {
        const double advantage = advantage_of(analysis, (float)tenths / 10);

        percent = advantage > best ? 10 * tenths : percent;
        best = fmax(best, advantage);
    }
    if (percent > 0)
        afe_add_defect(
            analysis,
            (afe_defect){
                "lag", false,
                "Charge may stay behind: lengthen the transfer pulse, and check its level. "
                "A frame in which an LED goes on and off would prove it.",
                percent, .unit = "%"},
            "edges trail into later lines, as if each kept about %d %% of the one before", percent);
    return percent > 0;
}
