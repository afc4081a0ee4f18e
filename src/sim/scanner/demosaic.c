/*
 * The gradient-corrected interpolation of Malvar, He and Cutler (ICASSP 2004). It works on the
 * square root of the light, so that its errors are spread as the eye sees them.
 */
#include "sim/scanner/demosaic.h"

#include <math.h>

size_t afe_mirror(ptrdiff_t index, size_t count)
{
    const ptrdiff_t period = 2 * ((ptrdiff_t)count - 1);
    const ptrdiff_t folded = (index + 2 * period) % period;

    return (size_t)(folded < (ptrdiff_t)count ? folded : period - folded);
}

/* A pixel, and sums of the neighbours that share a weight. */
typedef struct neighbourhood {
    float centre;
    float horizontal, far_horizontal;
    float vertical, far_vertical;
    float diagonal;
} neighbourhood;

static float root(uint16_t light)
{
    return sqrtf(light);
}

static neighbourhood gather(const uint16_t *const *rows, size_t x, size_t width)
{
    const size_t left = afe_mirror((ptrdiff_t)x - 1, width);
    const size_t right = afe_mirror((ptrdiff_t)x + 1, width);

    return (neighbourhood){
        .centre = root(rows[2][x]),
        .horizontal = root(rows[2][left]) + root(rows[2][right]),
        .far_horizontal = root(rows[2][afe_mirror((ptrdiff_t)x - 2, width)]) +
                          root(rows[2][afe_mirror((ptrdiff_t)x + 2, width)]),
        .vertical = root(rows[1][x]) + root(rows[3][x]),
        .far_vertical = root(rows[0][x]) + root(rows[4][x]),
        .diagonal =
            root(rows[1][left]) + root(rows[1][right]) + root(rows[3][left]) + root(rows[3][right]),
    };
}

static uint16_t light_of(float eighths)
{
    const float level = fmaxf(eighths / 8, 0);
    return (uint16_t)fminf(level * level + 0.5F, UINT16_MAX);
}

void afe_demosaic_row(const uint16_t *const *rows, size_t y, size_t width, uint16_t *rgb)
{
    /* The colour that this row has besides green, and the one that it lacks. */
    const size_t present = y % 2 * 2;
    const size_t absent = 2 - present;

    for (size_t x = 0; x < width; x++, rgb += 3) {
        const neighbourhood sums = gather(rows, x, width);
        const float far = sums.far_horizontal + sums.far_vertical;

        if (x % 2 == y % 2) {
            rgb[present] = rows[2][x];
            rgb[1] = light_of(4 * sums.centre + 2 * (sums.horizontal + sums.vertical) - far);
            rgb[absent] = light_of(6 * sums.centre + 2 * sums.diagonal - 1.5F * far);
        } else {
            const float shared = 5 * sums.centre - sums.diagonal;
            rgb[1] = rows[2][x];
            rgb[present] = light_of(shared + 4 * sums.horizontal - sums.far_horizontal +
                                    sums.far_vertical / 2);
            rgb[absent] =
                light_of(shared + 4 * sums.vertical - sums.far_vertical + sums.far_horizontal / 2);
        }
    }
}
