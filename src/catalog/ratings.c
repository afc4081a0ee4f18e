#include "catalog/ratings.h"

#include <math.h>

#define BLANK ((double)NAN)

/* clang-format off */
#define TYPICAL(figure, value) {figure, BLANK, value, BLANK}
#define DNL(min, typical, max) \
    {AFE_DNL_MIN_LSB, min, BLANK, BLANK}, {AFE_DNL_MAX_LSB, BLANK, BLANK, max}, \
    TYPICAL(AFE_DNL_LSB, typical)
#define NO_MISSING_CODES {AFE_MISSING_CODES, BLANK, BLANK, 0}
#define END {AFE_FIGURE_COUNT, BLANK, BLANK, BLANK}

const afe_rating afe_ht82v24_ratings[] = {
    DNL(-1, BLANK, 1), TYPICAL(AFE_INL_LSB, 32), NO_MISSING_CODES,
    TYPICAL(AFE_GAIN_ERROR_PERCENT, 5), {AFE_OFFSET_ERROR_MV, -150, BLANK, 150}, END};

const afe_rating afe_ad9826_ratings[] = {
    TYPICAL(AFE_DNL_LSB, 0.5), TYPICAL(AFE_INL_LSB, 16), NO_MISSING_CODES,
    TYPICAL(AFE_NOISE_LSB, 3), TYPICAL(AFE_NOISE_TOP_LSB, 9), END};

/* The system's rows. The XRD98L23's INL is its ADC's: the system's repeats the 14-bit part's 6. */
const afe_rating afe_xrd9824_ratings[] = {
    DNL(-1, 0.5, 2.3), TYPICAL(AFE_INL_LSB, 6), {AFE_GAIN_ERROR_PERCENT, -5, BLANK, 5},
    TYPICAL(AFE_NOISE_MV, 1.5), TYPICAL(AFE_NOISE_TOP_MV, 0.5), END};

const afe_rating afe_xrd98l23_ratings[] = {
    DNL(-1, 0.5, 2), TYPICAL(AFE_INL_LSB, 1), NO_MISSING_CODES,
    {AFE_GAIN_ERROR_PERCENT, -5, BLANK, 5},
    TYPICAL(AFE_NOISE_MV, 1.5), TYPICAL(AFE_NOISE_TOP_MV, 0.5), END};

/* DNL is the ADC's, which alone has limits. The offset is that after calibration, at lowest gain. */
#define XRD9855_FAMILY(typical_dnl, max_dnl, inl, noise_mv) { \
    DNL(-1, typical_dnl, max_dnl), TYPICAL(AFE_INL_LSB, inl), TYPICAL(AFE_GAIN_ERROR_PERCENT, 5), \
    TYPICAL(AFE_OFFSET_ERROR_MV, 5), TYPICAL(AFE_NOISE_MV, noise_mv), \
    TYPICAL(AFE_NOISE_TOP_MV, 0.2), END}
/* clang-format on */

const afe_rating afe_xrd9855_ratings[] = XRD9855_FAMILY(0.75, 1.2, BLANK, 1.1);
const afe_rating afe_xrd9856_ratings[] = XRD9855_FAMILY(1.3, 2, BLANK, 1.1);
const afe_rating afe_xrd98l55_ratings[] = XRD9855_FAMILY(0.75, 1.2, 2, 0.7);
const afe_rating afe_xrd98l56_ratings[] = XRD9855_FAMILY(1.3, 2, 2, 0.7);

afe_rating afe_rating_of(const afe_rating *ratings, afe_figure figure)
{
    while (ratings->figure != figure && ratings->figure != AFE_FIGURE_COUNT)
        ratings++;
    return *ratings;
}
