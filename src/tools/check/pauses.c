#include "tools/check/pauses.h"

#include "base/median.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* Pauses are of two kinds only if their lengths differ by this factor. */
#define MIN_GAP_RATIO 1.1

/* A line that has lost or gained clocks is still within this share of the usual length. */
#define LENGTH_TOLERANCE 0.25

/* Whether the pauses of at least `gap_ps` cut the pixels into runs of about one length. */
static bool cuts_evenly(const afe_pauses *pauses, int64_t pixel_count, int64_t gap_ps)
{
    double lengths[AFE_MAX_PAUSES];
    size_t count = 0;
    int64_t first = -1;
    int64_t last = 0;

    for (const afe_pause *pause = pauses->items; pause < pauses->items + pauses->count; pause++) {
        if (pause->length_ps < gap_ps)
            continue;
        if (first < 0)
            first = pause->pixel;
        else
            lengths[count++] = (double)(pause->pixel - last);
        last = pause->pixel;
    }
    if (count == 0)
        return pauses->count == 1;

    /* The runs at the two ends may be cut short, but cannot be longer than a line. */
    const double usual = afe_median(lengths, count);
    const double longest_end = fmax((double)first, (double)(pixel_count - last));
    double most_off = fmax(0, longest_end - usual);
    for (size_t i = 0; i < count; i++)
        most_off = fmax(most_off, fabs(lengths[i] - usual));

    /* One whole run agrees with itself, so it counts only if no pause has been passed over. */
    return (count > 1 || pauses->count == 2) && most_off <= LENGTH_TOLERANCE * usual;
}

static int compare_times(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

int64_t afe_find_line_gap_ps(const afe_pauses *pauses, int64_t pixel_count)
{
    int64_t lengths_ps[AFE_MAX_PAUSES];

    for (size_t i = 0; i < pauses->count; i++)
        lengths_ps[i] = pauses->items[i].length_ps;
    qsort(lengths_ps, pauses->count, sizeof lengths_ps[0], compare_times);

    /* The shortest gap that works wins, since a longer one may be that between frames. */
    for (size_t i = 0; i < pauses->count; i++) {
        if (i > 0 && (double)lengths_ps[i] < MIN_GAP_RATIO * (double)lengths_ps[i - 1])
            continue;
        const int64_t gap_ps = i > 0 ? lengths_ps[i - 1] / 2 + lengths_ps[i] / 2 : 0;
        if (cuts_evenly(pauses, pixel_count, gap_ps))
            return gap_ps;
    }
    return INT64_MAX;
}
