/* clipped-black and clipped-white: values piled up at an end of their range. */
#include "tools/doctor/rules.h"

enum { NEIGHBOURS = 8, PILE_RATIO = 8 };

#define STRAY_SHARE 0.002

/* In a spectrum the few brightest pixels are what is measured, so a smaller share counts. */
#define SPECTRUM_WHITE_SHARE 0.002

typedef struct range_end {
    const char *rule;
    const char *lost; /* what a clip at this end loses */
    double warning_share;
    double error_share;
    const char *remedy;
} range_end;

/*
 * EMVA 1288 allows 0.5 % of the pixels at zero. The limits for an error are higher, because a
 * photograph may have a black backdrop, and some highlights.
 */
static const range_end black = {
    "clipped-black", "shadows", 0.005, 0.15,
    "Change the offset until a dark line lies clear of the end, by several "
    "times its noise. Mind the sign bit of the offset's register."};
static const range_end white = {"clipped-white", "highlights", 0.01, 0.1,
                                "Lower the gain, or shorten the exposure."};

/* The lowest code that occurs if `inward` is 1, and the highest if it is -1. */
static long outermost_code(const afe_analysis *analysis, long inward)
{
    long code = inward > 0 ? 0 : (long)afe_top_code(&analysis->scale);

    while (analysis->histogram[code] == 0)
        code += inward;
    return code;
}

/*
 * The code in which values would pile up. A camera that corrects its pixels leaves a few beyond the
 * clip, so it is the commonest among the outermost STRAY_SHARE.
 */
static long piled_code(const afe_analysis *analysis, long inward)
{
    double left = STRAY_SHARE * (double)afe_frame_count(&analysis->frame);
    long code = outermost_code(analysis, inward);
    long best = code;

    while ((left -= analysis->histogram[code]) > 0) {
        code += inward;
        best = analysis->histogram[code] > analysis->histogram[best] ? code : best;
    }
    return best;
}

static bool is_range_end(const afe_analysis *analysis, long code, long inward)
{
    return analysis->scale.alignment != AFE_NOT_CODES &&
           code == (inward > 0 ? 0 : (long)afe_top_code(&analysis->scale));
}

/*
 * The end of the converter's range is always a clip. Any other code is one if it has PILE_RATIO
 * times as many pixels as the codes just inside it, where noise would thin them out instead.
 */
static bool is_clip(const afe_analysis *analysis, long piled, long inward)
{
    const long top = (long)afe_top_code(&analysis->scale);
    const long reach = top / 8 > 2L * NEIGHBOURS ? top / 8 : 2L * NEIGHBOURS;
    double beside = 0;
    int distinct = 0;

    if (is_range_end(analysis, piled, inward))
        return true;
    for (long i = 1; i <= reach && distinct < NEIGHBOURS; i++) {
        const long code = piled + inward * i;
        const uint32_t count = code >= 0 && code <= top ? analysis->histogram[code] : 0;
        beside += count;
        distinct += count > 0;
    }
    /* A drawing has areas of one value anyway, so it takes a larger pile. */
    const double least =
        analysis->is_noiseless ? black.error_share * (double)afe_frame_count(&analysis->frame) : 0;
    return analysis->histogram[piled] >= least && distinct == NEIGHBOURS &&
           analysis->histogram[piled] >= PILE_RATIO * beside / NEIGHBOURS;
}

/* Estimates the depth by assuming that the lost values were as dense as those just inside. */
static void measure_clip(const afe_analysis *analysis, long outermost, afe_clip *clip)
{
    const afe_frame *frame = &analysis->frame;
    const double pixels = (double)(frame->width * frame->height);
    const double margin = 1.0 / 32;
    double beside[3] = {0};

    for (size_t i = 0; i < afe_frame_count(frame); i++) {
        const long code = afe_code_of(&analysis->scale, (double)frame->values[i]);
        clip->share[i % frame->channels] += code == outermost;
        beside[i % frame->channels] +=
            code != outermost &&
            fabs((double)(code - outermost)) <= margin * afe_top_code(&analysis->scale);
    }
    for (unsigned channel = 0; channel < frame->channels; channel++) {
        clip->depth[channel] = margin * clip->share[channel] / fmax(1, beside[channel]);
        clip->share[channel] /= pixels;
    }
}

static bool clips_unlit_pixels(const afe_analysis *analysis, long outermost)
{
    const size_t unlit = analysis->regions.dummy + analysis->regions.shielded;

    for (unsigned channel = 0; unlit > 0 && channel < analysis->frame.channels; channel++) {
        if (afe_code_of(&analysis->scale, afe_column_mean(analysis, unlit - 1, channel)) ==
            outermost)
            return true;
    }
    return false;
}

static const range_end *end_for(const afe_analysis *analysis, long inward)
{
    if (analysis->setup.scene == AFE_DARK_SCENE)
        return &black;
    return (inward > 0) == (analysis->polarity >= 0) ? &black : &white;
}

static bool detect_at_end(const afe_column_profile *p, long inward, afe_clip *clip)
{
    afe_analysis *analysis = p->analysis;
    const range_end *end = end_for(analysis, inward);
    const long outermost = piled_code(analysis, inward);
    const double least =
        end == &white && p->is_line_camera ? SPECTRUM_WHITE_SHARE : end->warning_share;

    /* Each colour is a third of the values at most. */
    if (!is_clip(analysis, outermost, inward) ||
        (3 * analysis->histogram[outermost] < least * (double)afe_frame_count(&analysis->frame) &&
         analysis->black.width == 0))
        return false;
    measure_clip(analysis, outermost, clip);

    const double share = fmax(clip->share[0], fmax(clip->share[1], clip->share[2]));
    const bool lost_reference = end == &black && clips_unlit_pixels(analysis, outermost);
    for (unsigned channel = 0; channel < 3; channel++)
        clip->share[channel] *= clip->share[channel] >= least || lost_reference;
    if (share < least && !lost_reference)
        return false;
    /* With less than a code of noise, a black backdrop piles up in one code too. */
    const bool may_be_backdrop = end == &black && !is_range_end(analysis, outermost, inward) &&
                                 analysis->noise < 4 * analysis->resolution;
    afe_add_defect(analysis,
                   (afe_defect){end->rule,
                                (share >= end->error_share && !may_be_backdrop) || lost_reference,
                                end->remedy, 100 * share, "%", .is_repaired = false},
                   "%.3g %% of %s pixels%s lie at %.6g, so %s are lost", 100 * share,
                   analysis->frame.channels > 1 ? "one colour's" : "the",
                   lost_reference ? ", the unlit ones among them," : "",
                   analysis->scale.zero + analysis->scale.step * (double)outermost, end->lost);
    return true;
}

void afe_detect_clipping(const afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;

    if (analysis->scale.alignment == AFE_RIGHT_ALIGNED && outermost_code(analysis, 1) == 0 &&
        outermost_code(analysis, -1) == 1) {
        /* Logic levels would be 1 far more often. */
        if (analysis->histogram[0] > 16 * analysis->histogram[1])
            (void)detect_at_end(p, 1, &analysis->at_zero);
        afe_add_defect(analysis,
                       (afe_defect){"no-data", true,
                                    .remedy = "If this is a logic capture, give it to 'afekit "
                                              "check'. Else check the offset and the data bus."},
                       "every value is 0 or 1");
        return;
    }

    const bool at_zero = detect_at_end(p, 1, &analysis->at_zero);
    const bool at_top = detect_at_end(p, -1, &analysis->at_top);

    if (!at_zero && !at_top && afe_frame_count(&analysis->frame) > 1 &&
        outermost_code(analysis, 1) == outermost_code(analysis, -1))
        afe_add_defect(analysis,
                       (afe_defect){"no-data", true,
                                    .remedy = "Check the clocks, the output enable and the "
                                              "power-down bit."},
                       "every value is %.6g, with no noise", (double)analysis->frame.values[0]);
}
