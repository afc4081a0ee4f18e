/* clipped-black and clipped-white: values piled up at an end of their range. */
#include "tools/doctor/rules.h"

enum { NEIGHBOURS = 8, PILE_RATIO = 8 };

typedef struct end {
    const char *rule;
    const char *lost;
    double warning_share;
    double error_share;
    const char *remedy;
} end;

/* EMVA 1288 allows 0.5 % at zero. A photograph may have a black backdrop, and some highlights. */
static const end black = {"clipped-black", "shadows", 0.005, 0.15,
                          "Change the offset until a dark line lies clear of the end, by several "
                          "times its noise. Mind the sign bit of the offset's register."};
static const end white = {"clipped-white", "highlights", 0.01, 0.1,
                          "Lower the gain, or shorten the exposure."};

/* `inward` is 1 from the bottom and -1 from the top. */
static long outermost_code(const afe_exam *exam, long inward)
{
    long code = inward > 0 ? 0 : (long)afe_top_code(&exam->scale);

    while (exam->histogram[code] == 0)
        code += inward;
    return code;
}

/* Short of the range's end, a pile is a clip if it cuts a crowd of other values off. */
static bool is_clip(const afe_exam *exam, long outermost, long inward)
{
    const long top = (long)afe_top_code(&exam->scale);
    const long reach = top / 16 > 2L * NEIGHBOURS ? top / 16 : 2L * NEIGHBOURS;
    double beside = 0;
    int kinds = 0;

    if (exam->scale.alignment != AFE_NOT_CODES && outermost == (inward > 0 ? 0 : top))
        return true;
    for (long i = 1; i <= reach && kinds < NEIGHBOURS; i++) {
        const long code = outermost + inward * i;
        const uint32_t count = code >= 0 && code <= top ? exam->histogram[code] : 0;
        beside += count;
        kinds += count > 0;
    }
    /* A drawing has areas of one value anyway. */
    const double least =
        exam->is_noiseless ? black.error_share * (double)afe_frame_count(&exam->frame) : 0;
    return exam->histogram[outermost] >= least && kinds == NEIGHBOURS &&
           exam->histogram[outermost] >= PILE_RATIO * beside / NEIGHBOURS;
}

/* The pile is taken to have been as dense as the values just inside it. */
static void measure_clip(const afe_exam *exam, long outermost, afe_clip *clip)
{
    const afe_frame *frame = &exam->frame;
    const double pixels = (double)(frame->width * frame->height);
    const double margin = 1.0 / 32;
    double beside[3] = {0};

    for (size_t i = 0; i < afe_frame_count(frame); i++) {
        const long code = afe_code_of(&exam->scale, (double)frame->values[i]);
        clip->share[i % frame->channels] += code == outermost;
        beside[i % frame->channels] += code != outermost && fabs((double)(code - outermost)) <=
                                                                margin * afe_top_code(&exam->scale);
    }
    for (unsigned channel = 0; channel < frame->channels; channel++) {
        clip->depth[channel] = margin * clip->share[channel] / fmax(1, beside[channel]);
        clip->share[channel] /= pixels;
    }
}

static bool clips_unlit_pixels(const afe_exam *exam, long outermost)
{
    const size_t unlit = exam->regions.dummy + exam->regions.shielded;

    for (unsigned channel = 0; unlit > 0 && channel < exam->frame.channels; channel++) {
        if (afe_code_of(&exam->scale, afe_exam_profile(exam, unlit - 1, channel)) == outermost)
            return true;
    }
    return false;
}

static bool examine_end(afe_exam *exam, long inward, afe_clip *clip)
{
    const end *e = (inward > 0) == (exam->polarity >= 0) ? &black : &white;
    const long outermost = outermost_code(exam, inward);

    if (!is_clip(exam, outermost, inward))
        return false;
    measure_clip(exam, outermost, clip);

    const double share = fmax(clip->share[0], fmax(clip->share[1], clip->share[2]));
    const bool lost_reference = e == &black && clips_unlit_pixels(exam, outermost);
    for (unsigned channel = 0; channel < 3; channel++)
        clip->share[channel] *= clip->share[channel] >= e->warning_share || lost_reference;
    if (share < e->warning_share && !lost_reference)
        return false;
    afe_diagnose(exam,
                 (afe_verdict){e->rule, share >= e->error_share || lost_reference, e->remedy,
                               100 * share, "%", false},
                 "%.3g %% of %s pixels%s lie at %.6g, so %s are lost", 100 * share,
                 exam->frame.channels > 1 ? "one colour's" : "the",
                 lost_reference ? ", the unlit ones among them," : "",
                 exam->scale.zero + exam->scale.step * (double)outermost, e->lost);
    return true;
}

void afe_examine_clipping(afe_exam *exam)
{
    if (exam->scale.alignment == AFE_RIGHT_ALIGNED && outermost_code(exam, 1) == 0 &&
        outermost_code(exam, -1) == 1) {
        afe_diagnose(exam,
                     (afe_verdict){"no-data", true,
                                   .remedy = "If this is a logic capture, give it to 'afekit "
                                             "check'. Else check the data bus."},
                     "every value is 0 or 1");
        return;
    }

    const bool at_zero = examine_end(exam, 1, &exam->at_zero);
    const bool at_top = examine_end(exam, -1, &exam->at_top);

    if (!at_zero && !at_top && afe_frame_count(&exam->frame) > 1 &&
        outermost_code(exam, 1) == outermost_code(exam, -1))
        afe_diagnose(exam,
                     (afe_verdict){"no-data", true,
                                   .remedy = "Check the clocks, the output enable and the "
                                             "power-down bit."},
                     "every value is %.6g, with no noise", (double)exam->frame.values[0]);
}
