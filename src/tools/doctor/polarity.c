/*
 * Whether light raises or lowers the values. A sensor's datasheet does not settle that, because
 * many boards invert its output. So the frame's own evidence comes first.
 */
#include "tools/common/fit.h"
#include "tools/doctor/column_profile.h"

/* A spectrometer's peaks skew its values at least this much, in the direction of light. */
#define SPECTRUM_SKEW 2.0

/* The share of the columns that may be dead or hot, at each end of their range. */
#define DEFECTIVE_SHARE 0.002

/* Light takes columns this many times the noise from black, and this much further than any go the
 * other way. */
#define MIN_SIGMAS 4.0
#define MIN_RATIO 3.0

enum { END_LENGTH = 8 };

/* As they are in a spectrometer, and are not in a picture. */
static bool lines_are_alike(const afe_column_profile *p)
{
    return p->high - p->low > (p->analysis->high - p->analysis->low) / 8 &&
           afe_profile_deviation(p, p->width / 2) < (p->high - p->low) / 8;
}

int afe_polarity_of_spectrum(const afe_column_profile *p)
{
    afe_fit fit = {0};
    double cubes = 0;

    /* A spectrometer's first and last values are often no video at all. */
    for (size_t x = END_LENGTH; x + END_LENGTH < p->width; x++)
        afe_fit_add(&fit, p->levels[x], 0);
    for (size_t x = END_LENGTH; x + END_LENGTH < p->width; x++)
        cubes += pow(p->levels[x] - fit.mean_x, 3);

    const double skew = cubes / fit.weight / pow(fit.xx / fit.weight, 1.5);
    return lines_are_alike(p) ? (skew > SPECTRUM_SKEW) - (skew < -SPECTRUM_SKEW) : 0;
}

/* The side of `black` on which the active columns lie, or 0 if that is not clear. */
static int side_of(const afe_column_profile *p, double black)
{
    const afe_area *active = &p->analysis->active;
    const double up =
        afe_profile_quantile(p, active->x, active->width, 1 - DEFECTIVE_SHARE) - black;
    const double down = black - afe_profile_quantile(p, active->x, active->width, DEFECTIVE_SHARE);
    const double least = MIN_SIGMAS * p->analysis->noise;

    return (up > fmax(least, MIN_RATIO * down)) - (down > fmax(least, MIN_RATIO * up));
}

/* Lenses and spectrographs leave both ends of a line darker than its middle. */
static int polarity_of_ends(const afe_column_profile *p)
{
    const int first = side_of(p, afe_profile_median(p, 0, END_LENGTH));
    const int last = side_of(p, afe_profile_median(p, p->width - END_LENGTH, END_LENGTH));

    return first == last && lines_are_alike(p) ? first : 0;
}

/* A board puts black near one end of the converter's range, to leave room for the light. */
static int polarity_of_black(const afe_analysis *analysis, double black)
{
    const double share = (black - analysis->scale.zero) / analysis->full_scale;

    if (analysis->scale.alignment == AFE_NOT_CODES)
        return 0;
    return (share < 0.25) - (analysis->scale.bits_are_known && share > 0.75);
}

void afe_find_polarity(const afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;
    const afe_sensor_class *sensor = analysis->setup.sensor ? analysis->setup.sensor->sensor : NULL;
    const double black = analysis->black_level[analysis->frame.channels / 2];
    const bool has_black = !isnan(black);
    int polarity = has_black ? side_of(p, black) : 0;

    if (polarity == 0)
        polarity = afe_polarity_of_spectrum(p);
    if (polarity == 0 && sensor)
        polarity = has_black ? polarity_of_black(analysis, black) : polarity_of_ends(p);
    /* A picture, or a sensor with a reference level, has been through a front end that inverts. */
    analysis->polarity_is_assumed =
        polarity == 0 && sensor && !sensor->has_reference && (has_black || lines_are_alike(p));
    analysis->polarity = analysis->polarity_is_assumed ? (int)sensor->polarity : polarity;
}
