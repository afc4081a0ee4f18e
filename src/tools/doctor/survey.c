/* How a frame's values are spread, and how noisy they are. */
#include "tools/doctor/rules.h"

#define OUTLIERS 0.005

static double level_at(const afe_exam *exam, double share)
{
    double left = share * (double)afe_frame_count(&exam->frame);
    unsigned code = 0;

    while (code < afe_top_code(&exam->scale) && (left -= exam->histogram[code]) >= 0)
        code++;
    return exam->scale.zero + exam->scale.step * code;
}

/* From pixels two apart, which share their colour and their amplifier. The scene adds a little. */
static double estimate_noise(afe_exam *exam)
{
    const size_t apart = (size_t)2 * exam->frame.channels;
    const size_t total = afe_frame_count(&exam->frame);
    const size_t stride = afe_stride_for(total, AFE_EXAM_SAMPLES);
    const double rounding = exam->scale.alignment == AFE_NOT_CODES ? 0 : exam->scale.step / 2;
    size_t count = 0;

    for (size_t i = apart; i < total; i += stride)
        exam->samples[count++] =
            fabs((double)(exam->frame.values[i] - exam->frame.values[i - apart]));
    return fmax(rounding, afe_median(exam->samples, count) * AFE_SIGMA_PER_MEDIAN / sqrt(2));
}

/* With noise, a pixel is about as often a code or two from a neighbour as equal to it. */
static bool is_noiseless(const afe_exam *exam, size_t apart)
{

    const size_t total = afe_frame_count(&exam->frame);
    size_t equal = 0;
    size_t near = 0;

    for (size_t i = apart; i < total; i += afe_stride_for(total, AFE_EXAM_SAMPLES)) {
        const double value = (double)exam->frame.values[i];
        const double steps = fabs(value - (double)exam->frame.values[i - apart]) / exam->scale.step;
        equal += steps == 0 && value > exam->low && value < exam->high;
        near += steps > 0 && steps < 2.5;
    }
    return equal > 2 * near && equal * 50 * afe_stride_for(total, AFE_EXAM_SAMPLES) > total;
}

void afe_survey_frame(afe_exam *exam)
{
    exam->scale = afe_find_scale(&exam->frame, exam->setup.bits, exam->histogram);
    exam->full_scale = exam->scale.step * afe_top_code(&exam->scale);
    exam->low = level_at(exam, OUTLIERS);
    exam->high = level_at(exam, 1 - OUTLIERS);
    exam->noise = estimate_noise(exam);
    exam->is_noiseless = is_noiseless(exam, 2 * afe_frame_line_length(&exam->frame)) ||
                         is_noiseless(exam, (size_t)2 * exam->frame.channels);
}
