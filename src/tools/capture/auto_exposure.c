/*
 * Most sensors are full well before their converter clips, at a code that depends on the board. So
 * the exposure is raised, from the shortest, until the peak no longer keeps up.
 */
#include "tools/capture/auto_exposure.h"

#include "tools/capture/peak.h"

#define AIM 0.8
#define STEP 3.0
#define SHORTEST_S 10e-6
#define LONGEST_S 1.0

/* A smaller rise, as a share of the range, may be noise. */
#define LEAST_RISE 0.03

/* A line that never changes is saturated above this share of the range, and dark below it. */
#define BRIGHT 0.5

/* At the longest exposure, a smaller rise is worth a warning. */
#define USEFUL_RISE 0.2

/* Of the rise that the exposure should have given. */
#define STILL_LINEAR 0.85

static const afe_rule too_bright = {"too-bright", AFE_SEVERITY_WARNING, NULL,
                                    "the line is saturated even at the shortest exposure",
                                    "Give the sensor less light."};
static const afe_rule too_dark = {"too-dark", AFE_SEVERITY_WARNING, NULL,
                                  "an exposure of 1 s gives little signal",
                                  "Give it more light, or a longer " AFE_ARG("exposure") ". If the line is flat at every exposure, cover "
                                                  "the sensor: it may be saturated."};

typedef struct trial {
    double exposure_s; /* as the board set it */
    double brightness; /* of the peak, as a share of the range */
    afe_peak peak;
} trial;

static bool try_exposure(afe_connection *c, double exposure_s, trial *result, afe_error *error)
{
    if (!afe_set_exposure(c, exposure_s, error) || !afe_read_line(c, 1, error))
        return false;

    const afe_peak peak = afe_find_peak(&c->info, c->line);
    *result =
        (trial){c->info.exposure_s,
                (double)afe_brightness(&c->info, peak.top_code, peak.code) / peak.top_code, peak};
    return true;
}

/* The slope is too low if even the first rise ended in saturation, so the result is tried. */
static bool settle(afe_connection *c, const trial *first, double full, double slope,
                   afe_error *error)
{
    const double swing = full - first->brightness + slope * first->exposure_s;
    const double most = full - (1 - AIM) / 3 * swing;
    double exposure_s = AIM * swing / slope;
    trial last;

    do {
        if (!try_exposure(c, fmax(exposure_s, first->exposure_s), &last, error))
            return false;
        exposure_s *= AIM;
    } while (last.brightness > most && exposure_s > AIM * first->exposure_s);
    return true;
}

bool afe_choose_exposure(afe_connection *connection, afe_findings *findings, afe_error *error)
{
    double wanted_s = fmax(connection->info.shortest_exposure_s, SHORTEST_S);
    double slope = 0;
    trial first;
    trial last;

    if (!try_exposure(connection, wanted_s, &first, error))
        return false;
    for (last = first; !last.peak.is_clipped && wanted_s < LONGEST_S;) {
        wanted_s = fmin(STEP * wanted_s, LONGEST_S);
        if (!try_exposure(connection, wanted_s, &last, error))
            return false;

        const double rise = last.brightness - first.brightness;
        const double added_s = last.exposure_s - first.exposure_s;
        if (rise < LEAST_RISE && first.peak.is_saturated)
            break;
        if (rise < LEAST_RISE || added_s <= 0)
            continue;
        slope = fmax(slope, rise / added_s);
        if (last.peak.is_clipped || (last.peak.is_saturated && wanted_s == LONGEST_S) ||
            rise < STILL_LINEAR * slope * added_s)
            return settle(connection, &first, last.brightness, slope, error);
    }

    const bool is_too_bright = slope == 0 && (first.peak.is_saturated || last.brightness > BRIGHT);
    if (last.brightness - first.brightness < USEFUL_RISE)
        afe_flag(findings, is_too_bright ? &too_bright : &too_dark, AFE_NO_TIME);
    return !is_too_bright || afe_set_exposure(connection, first.exposure_s, error);
}
