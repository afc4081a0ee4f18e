/* What the datasheets say of the figures that `measure` takes. */
#ifndef AFEKIT_CATALOG_RATINGS_H
#define AFEKIT_CATALOG_RATINGS_H

#include <math.h>

typedef enum afe_figure {
    AFE_DNL_MIN_LSB,
    AFE_DNL_MAX_LSB,
    AFE_DNL_LSB, /* this and the next are the largest either way */
    AFE_INL_LSB,
    AFE_MISSING_CODES,
    AFE_GAIN_ERROR_PERCENT,
    AFE_OFFSET_ERROR_MV,
    AFE_NOISE_LSB, /* rms at the output, at the lowest gain and at the highest */
    AFE_NOISE_TOP_LSB,
    AFE_NOISE_MV, /* the same, referred to the input */
    AFE_NOISE_TOP_MV,
    AFE_SINAD_DB,
    AFE_ENOB,
    AFE_FIGURE_COUNT
} afe_figure;

/* NaN where the datasheet has a blank. A list ends at AFE_FIGURE_COUNT. */
typedef struct afe_rating {
    afe_figure figure;
    double min, typical, max;
} afe_rating;

/* Rows for such a list. */
/* clang-format off */
#define AFE_BLANK ((double)NAN)
#define AFE_TYPICAL(figure, value) {figure, AFE_BLANK, value, AFE_BLANK}
#define AFE_RATED_DNL(min, typical, max) \
    {AFE_DNL_MIN_LSB, min, AFE_BLANK, AFE_BLANK}, {AFE_DNL_MAX_LSB, AFE_BLANK, AFE_BLANK, max}, \
    AFE_TYPICAL(AFE_DNL_LSB, typical)
#define AFE_NO_MISSING_CODES {AFE_MISSING_CODES, AFE_BLANK, AFE_BLANK, 0}
#define AFE_END_OF_RATINGS {AFE_FIGURE_COUNT, AFE_BLANK, AFE_BLANK, AFE_BLANK}
/* clang-format on */

/* All blanks if the list lacks the figure. */
static inline afe_rating afe_rating_of(const afe_rating *ratings, afe_figure figure)
{
    while (ratings->figure != figure && ratings->figure != AFE_FIGURE_COUNT)
        ratings++;
    return *ratings;
}

#endif
