/*
 * lag: each line keeps a share of the one before. A lens blurs an edge both ways, but lag only
 * drags it onward. So taking a share of the line before out of each leaves fewer and cleaner steps
 * than taking out as much of the line after, though the two filters sharpen alike.
 */
#include "tools/doctor/rules.h"

/* How much cheaper the steps come forward than backward. Photographs reach 3 % either way. */
#define WARNING_SCORE 0.016
#define ERROR_SCORE 0.036

/* Lag also blurs columns more than lines, which is weaker evidence. */
#define BLUR_WEIGHT 0.1
#define MOST_BLUR 0.2

/* Steps under this share of the frame's range cost next to nothing. */
#define SMALL_STEP 0.01

/* Of its edge, and of the edges. */
#define FAINTEST_TRAIL 0.05
#define LEAST_TRAILING_SHARE 0.45

#define LAG_STEP 0.025

enum { MOST_PIXELS = 1 << 16, FEWEST_EDGES = 40, LAG_STEPS = 32, EDGE = 8 };

typedef struct plane {
    const afe_exam *exam;
    unsigned channel;
    size_t stride; /* between the columns that are looked at */
    double small_step;
} plane;

static double value_at(const plane *p, size_t x, size_t y)
{
    return afe_frame_at(&p->exam->frame, x, y, p->channel);
}

/* Beyond the frame's ends nothing changes. */
static double step_to(const plane *p, size_t x, size_t y)
{
    const size_t pitch = afe_pitch(p->exam);

    return y >= pitch && y < p->exam->frame.height
               ? (value_at(p, x, y) - value_at(p, x, y - pitch)) / p->small_step
               : 0;
}

/* A drawing's edges have nothing behind them. */
static bool has_trails(const plane *p)
{
    size_t edges = 0;
    size_t trails = 0;

    for (size_t y = 1; y + afe_pitch(p->exam) < p->exam->frame.height; y++) {
        for (size_t x = 0; x < p->exam->frame.width; x += p->stride) {
            const double step = step_to(p, x, y);
            edges += fabs(step) > EDGE;
            trails +=
                fabs(step) > EDGE && step_to(p, x, y + afe_pitch(p->exam)) / step > FAINTEST_TRAIL;
        }
    }
    return edges >= FEWEST_EDGES && (double)trails >= LEAST_TRAILING_SHARE * (double)edges;
}

/* The cost grows slowly, so that one large step is cheaper than several small ones. */
static double forward_advantage(const plane *p, double lag)
{
    double forward = 0;
    double backward = 0;

    for (size_t y = 1; y <= p->exam->frame.height; y++) {
        for (size_t x = 0; x < p->exam->frame.width; x += p->stride) {
            const double earlier = step_to(p, x, y - 1);
            const double later = step_to(p, x, y);
            const double ahead = later - lag * earlier;
            const double behind = earlier - lag * later;

            forward += (double)logf((float)(1 + ahead * ahead));
            backward += (double)logf((float)(1 + behind * behind));
        }
    }
    return log(backward / forward);
}

/* Sharpness is curvature for a given slope. */
static double excess_blur(const plane *p)
{
    const size_t pitch = afe_pitch(p->exam);
    double curvature[2] = {0};
    double slope[2] = {0};

    for (size_t y = pitch; y + pitch < p->exam->frame.height; y++) {
        for (size_t x = pitch; x + pitch < p->exam->frame.width; x += p->stride) {
            const double ends[2][2] = {{value_at(p, x - pitch, y), value_at(p, x + pitch, y)},
                                       {value_at(p, x, y - pitch), value_at(p, x, y + pitch)}};
            for (size_t down = 0; down < 2; down++) {
                curvature[down] += fabs(ends[down][0] + ends[down][1] - 2 * value_at(p, x, y));
                slope[down] += fabs(ends[down][1] - ends[down][0]);
            }
        }
    }
    const double excess = log(curvature[0] / slope[0] * slope[1] / curvature[1]);
    return isnan(excess) ? 0 : fmax(-MOST_BLUR, fmin(MOST_BLUR, excess));
}

static double score_of(const plane *p)
{
    const double advantage = (forward_advantage(p, 0.3) + forward_advantage(p, 0.6)) / 2;
    return advantage > 0 ? advantage + BLUR_WEIGHT * excess_blur(p) : 0;
}

static double likeliest_lag(const plane *p)
{
    double best = 0;
    int step = 1;

    for (; step <= LAG_STEPS; step++) {
        /* Without this, the advantage grows with the filter's strength alone. */
        const double lag = step * LAG_STEP;
        const double advantage = forward_advantage(p, lag) * (1 - lag);
        if (advantage < best)
            break;
        best = advantage;
    }
    return (step - 1) * LAG_STEP;
}

static void take_out(const plane *p, double lag)
{
    const afe_frame *frame = &p->exam->frame;

    for (size_t y = frame->height - 1; y > 0; y--) {
        for (size_t x = 0; x < frame->width; x++)
            afe_frame_line(frame, y)[x * frame->channels + p->channel] = afe_representable(
                &p->exam->scale, (value_at(p, x, y) - lag * value_at(p, x, y - 1)) / (1 - lag));
    }
}

void afe_examine_lag(afe_exam *exam)
{
    const afe_frame *frame = &exam->frame;
    plane p = {exam, 0, afe_stride_for(frame->width * frame->height, MOST_PIXELS),
               fmax(SMALL_STEP * (exam->high - exam->low), fmax(exam->noise, exam->scale.step))};
    double worst_score = 0;
    double worst_lag = 0;

    for (; frame->height > 3 && p.channel < frame->channels; p.channel++) {
        const double score = has_trails(&p) ? score_of(&p) : 0;
        if (score < WARNING_SCORE)
            continue;
        const double lag = likeliest_lag(&p);
        /* A doubtful case is left as it is. */
        if (score >= ERROR_SCORE)
            take_out(&p, lag);
        worst_score = fmax(worst_score, score);
        worst_lag = fmax(worst_lag, lag);
    }
    if (worst_score > 0)
        afe_diagnose(
            exam,
            (afe_verdict){"lag", worst_score >= ERROR_SCORE,
                          "Charge stays behind: lengthen the transfer pulse, check its "
                          "level, and clock every pixel out before the next line.",
                          100 * worst_lag, "%", worst_score >= ERROR_SCORE},
            "edges trail into later lines, as if each kept about %.0f %% of the one before",
            100 * worst_lag);
}
