/* What the datasheets say of the figures that `measure` takes. */
#ifndef AFEKIT_CATALOG_RATINGS_H
#define AFEKIT_CATALOG_RATINGS_H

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

extern const afe_rating afe_ht82v24_ratings[], afe_ad9826_ratings[], afe_xrd9824_ratings[],
    afe_xrd98l23_ratings[], afe_xrd9855_ratings[], afe_xrd9856_ratings[], afe_xrd98l55_ratings[],
    afe_xrd98l56_ratings[];

/* All blanks if the list lacks the figure. */
afe_rating afe_rating_of(const afe_rating *ratings, afe_figure figure);

#endif
