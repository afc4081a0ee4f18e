/*
 * lag: each line keeps a share of the one before. A lens blurs an edge in both directions, but lag
 * drags it only into later lines. The rule tries two filters that sharpen equally: one subtracts a
 * share of the previous line, and the other of the next. With lag, the first leaves fewer and
 * cleaner steps between lines.
 */
#include "tools/doctor/rules.h"

/* Limits for score_of(). Photographs without lag reach 0.03 in either direction. */
#define WARNING_SCORE 0.016
#define ERROR_SCORE 0.036

/* Lag also blurs more across the lines than along them. That is weaker evidence. */
#define BLUR_WEIGHT 0.1
#define MAX_BLUR 0.2

/* The unit in which steps between lines are measured, as a share of the frame's range. */
#define SMALL_STEP 0.01

/* An edge has a trail if the next step is MIN_TRAIL of it. Lag needs a share of edges with one. */
#define MIN_TRAIL 0.05
#define MIN_TRAILING_SHARE 0.45

#define LAG_STEP 0.025

enum { MAX_PIXELS = 1 << 16, MIN_EDGES = 40, LAG_STEPS = 32, MIN_EDGE = 8 };

/* One channel of the frame. */
typedef struct plane {
    const afe_analysis *analysis;
    unsigned channel;
    size_t stride; /* between the columns that are looked at */
    double small_step;
} plane;

static double value_at(const plane *p, size_t x, size_t y)
{
    return afe_frame_at(&p->analysis->frame, x, y, p->channel);
}

/* The step from the previous line of the same colour, in small steps. It is 0 outside the frame. */
static double step_to(const plane *p, size_t x, size_t y)
{
    const size_t pitch = afe_pitch(p->analysis);

    return y >= pitch && y < p->analysis->frame.height
               ? (value_at(p, x, y) - value_at(p, x, y - pitch)) / p->small_step
               : 0;
}

/* Whether enough edges go on into the next line. The sharp edges of a drawing do not. */
static bool has_trails(const plane *p)
{
    size_t edges = 0;
    size_t trails = 0;

    for (size_t y = 1; y + afe_pitch(p->analysis) < p->analysis->frame.height; y++) {
        for (size_t x = 0; x < p->analysis->frame.width; x += p->stride) {
            const double step = step_to(p, x, y);
            edges += fabs(step) > MIN_EDGE;
            trails += fabs(step) > MIN_EDGE &&
                      step_to(p, x, y + afe_pitch(p->analysis)) / step > MIN_TRAIL;
        }
    }
    return edges >= MIN_EDGES && (double)trails >= MIN_TRAILING_SHARE * (double)edges;
}

/*
 * The log of the ratio between the costs of the steps that the backward and the forward filter
 * leave. A step's cost is logarithmic, so that one large step is cheaper than several small ones.
 */
static double forward_advantage(const plane *p, double lag)
{
    double forward = 0;
    double backward = 0;

    for (size_t y = 1; y <= p->analysis->frame.height; y++) {
        for (size_t x = 0; x < p->analysis->frame.width; x += p->stride) {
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

/*
 * The log of the sharpness along the lines over that across them. Sharpness is curvature / slope.
 */
static double excess_blur(const plane *p)
{
    const size_t pitch = afe_pitch(p->analysis);
    double curvature[2] = {0};
    double slope[2] = {0};

    for (size_t y = pitch; y + pitch < p->analysis->frame.height; y++) {
        for (size_t x = pitch; x + pitch < p->analysis->frame.width; x += p->stride) {
            const double ends[2][2] = {{value_at(p, x - pitch, y), value_at(p, x + pitch, y)},
                                       {value_at(p, x, y - pitch), value_at(p, x, y + pitch)}};
            for (size_t down = 0; down < 2; down++) {
                curvature[down] += fabs(ends[down][0] + ends[down][1] - 2 * value_at(p, x, y));
                slope[down] += fabs(ends[down][1] - ends[down][0]);
            }
        }
    }
    const double excess = log(curvature[0] / slope[0] * slope[1] / curvature[1]);
    return isnan(excess) ? 0 : fmax(-MAX_BLUR, fmin(MAX_BLUR, excess));
}

/* The evidence for lag, from filters for a moderate and a strong one. */
static double score_of(const plane *p)
{
    const double advantage = (forward_advantage(p, 0.3) + forward_advantage(p, 0.6)) / 2;
    return advantage > 0 ? advantage + BLUR_WEIGHT * excess_blur(p) : 0;
}

static double estimate_lag(const plane *p)
{
    double best = 0;
    int step = 1;

    for (; step <= LAG_STEPS; step++) {
        /* The advantage grows with the filter's strength alone. The factor 1 - lag offsets that. */
        const double lag = step * LAG_STEP;
        const double advantage = forward_advantage(p, lag) * (1 - lag);
        if (advantage < best)
            break;
        best = advantage;
    }
    return (step - 1) * LAG_STEP;
}

static void remove_lag(const plane *p, double lag)
{
    const afe_frame *frame = &p->analysis->frame;

    for (size_t y = frame->height - 1; y > 0; y--) {
        for (size_t x = 0; x < frame->width; x++)
            afe_frame_line(frame, y)[x * frame->channels + p->channel] = afe_representable(
                &p->analysis->scale, (value_at(p, x, y) - lag * value_at(p, x, y - 1)) / (1 - lag));
    }
}

void afe_detect_lag(afe_analysis *analysis)
{
    const afe_frame *frame = &analysis->frame;
    plane p = {analysis, 0, afe_stride_for(frame->width * frame->height, MAX_PIXELS),
               fmax(SMALL_STEP * (analysis->high - analysis->low),
                    fmax(analysis->noise, analysis->scale.step))};
    double worst_score = 0;
    double worst_lag = 0;

    for (; frame->height > 3 && p.channel < frame->channels; p.channel++) {
        const double score = has_trails(&p) ? score_of(&p) : 0;
        if (score < WARNING_SCORE)
            continue;
        const double lag = estimate_lag(&p);
        /* A doubtful case is left as it is. */
        if (score >= ERROR_SCORE)
            remove_lag(&p, lag);
        worst_score = fmax(worst_score, score);
        worst_lag = fmax(worst_lag, lag);
    }
    if (worst_score > 0)
        afe_add_defect(
            analysis,
            (afe_defect){"lag", worst_score >= ERROR_SCORE,
                         "Charge stays behind: lengthen the transfer pulse, check its "
                         "level, and clock every pixel out before the next line.",
                         100 * worst_lag, "%", worst_score >= ERROR_SCORE},
            "edges trail into later lines, as if each kept about %.0f %% of the one before",
            100 * worst_lag);
}
