/* What a frame shows if it is known to be dark, or to be of an even white. */
#include "base/median.h"
#include "tools/doctor/rules.h"

/* The eye sees a cast of 3 % in white. Shading correction costs a fifth more noise at 0.7. */
#define VISIBLE_CAST 1.03
#define NOTABLE_SHADING 0.7

enum { PARTS = 16 };

/* Over a sample of the active pixels. A mosaic's colours are the four places in its cell. */
static double mean_level(afe_analysis *analysis, unsigned colour, afe_area area)
{
    const afe_frame *frame = &analysis->frame;
    const size_t pitch = afe_pitch(analysis);
    const size_t width = area.width / pitch;
    const size_t total = width * (area.height / pitch);
    size_t count = 0;

    for (size_t i = 0; i < total; i += afe_stride_for(total, AFE_SCRATCH_SIZE)) {
        const size_t x = area.x / pitch * pitch + i % width * pitch;
        const size_t y = area.y / pitch * pitch + i / width * pitch;

        analysis->scratch[count++] = analysis->is_mosaic
                                         ? afe_frame_at(frame, x + colour % 2, y + colour / 2, 0)
                                         : afe_frame_at(frame, x, y, colour);
    }
    return afe_clipped_mean(analysis, analysis->scratch, count);
}

/* Without unlit pixels, black is taken to be the end of the range. */
static double signal_of(afe_analysis *analysis, unsigned colour, afe_area area)
{
    const double black = analysis->black_level[analysis->is_mosaic ? 0 : colour];
    const double zero = analysis->scale.alignment == AFE_NOT_CODES ? 0 : analysis->scale.zero;
    const double level = mean_level(analysis, colour, area);

    if (analysis->polarity < 0)
        return (isnan(black) ? analysis->scale.zero + analysis->full_scale : black) - level;
    return level - (isnan(black) ? zero : black);
}

static void measure_cast(afe_analysis *analysis)
{
    afe_scene_figures *figures = &analysis->figures;
    double highest = 0;
    double most = 1;

    for (unsigned colour = 0; colour < figures->colour_count; colour++) {
        figures->levels[colour] = signal_of(analysis, colour, analysis->active);
        highest = fmax(highest, figures->levels[colour]);
    }
    for (unsigned colour = 0; colour < figures->colour_count; colour++) {
        figures->gains[colour] =
            figures->levels[colour] > 0 ? highest / figures->levels[colour] : (double)NAN;
        most = fmax(most, figures->gains[colour]);
    }
    if (figures->colour_count == 3 && most >= VISIBLE_CAST)
        afe_add_defect(
            analysis,
            (afe_defect){"colour-cast",
                         .remedy = "Multiply each channel's gain by its factor. "
                                   "That holds for raw codes, before any gamma.",
                         100 * (most - 1), "%"},
            "white is not grey: red, green and blue need %.3f, %.3f and %.3f times their gain",
            figures->gains[0], figures->gains[1], figures->gains[2]);
}

static void measure_shading(const afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;
    afe_scene_figures *figures = &analysis->figures;
    const afe_area *active = &analysis->active;
    const unsigned green = figures->colour_count > 1;
    const size_t parts = active->width >= (size_t)4 * PARTS ? PARTS : 1;
    double lowest = HUGE_VAL;
    double highest = 0;

    for (size_t part = 0; part < parts; part++) {
        const afe_area strip = {active->x + active->width * part / parts, active->y,
                                active->width / parts, active->height};
        const double signal = signal_of(analysis, green, strip);

        lowest = fmin(lowest, signal);
        highest = fmax(highest, signal);
    }
    figures->shading = lowest / highest;
    figures->prnu = afe_profile_roughness(p, active->x, active->width) / figures->levels[green];
    if (figures->shading < NOTABLE_SHADING)
        afe_add_defect(analysis,
                       (afe_defect){"shading",
                                    .remedy = "Centre the lamp and stop the lens down. Dividing "
                                              "by this frame evens out the rest.",
                                    100 * figures->shading, "%"},
                       "the dimmest part of the line has %.0f %% of the brightest one's light",
                       100 * figures->shading);
}

/* The rms of what is left of each pixel after its column's level and its line's. */
static double measure_read_noise(const afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;
    const afe_frame *frame = &analysis->frame;
    const afe_area *active = &analysis->active;
    const unsigned channel = frame->channels / 2;
    const size_t total = (active->width - 2) * (active->height - 1);
    const double reach = 10 * fmax(p->line_noise, analysis->resolution);
    double squares = 0;
    size_t count = 0;

    for (size_t i = 0; i < total; i += afe_stride_for(total, (size_t)8 * AFE_SCRATCH_SIZE)) {
        const size_t x = active->x + i % (active->width - 2);
        const size_t y = active->y + i / (active->width - 2);
        /* Four pixels, so twice the noise. */
        const double rest =
            afe_frame_at(frame, x, y, channel) - afe_frame_at(frame, x + 2, y, channel) -
            afe_frame_at(frame, x, y + 1, channel) + afe_frame_at(frame, x + 2, y + 1, channel);

        squares += fabs(rest) <= reach ? rest * rest : 0;
        count += fabs(rest) <= reach;
    }
    return sqrt(squares / (double)count) / 2;
}

/* One line cannot tell noise from a fixed pattern, and gives their sum as the noise. */
static void measure_dark(const afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;
    afe_scene_figures *figures = &analysis->figures;
    const afe_area *active = &analysis->active;
    const size_t stride = afe_stride_for(active->width, AFE_SCRATCH_SIZE);
    const size_t line_stride = afe_stride_for(analysis->frame.height, AFE_AVERAGED_LINES);
    const size_t lines = (analysis->frame.height + line_stride - 1) / line_stride;
    size_t count = 0;

    figures->read_noise = analysis->noise;
    figures->fixed_pattern = (double)NAN;
    if (active->height < 2 || active->width < 3)
        return;
    figures->read_noise = measure_read_noise(p);
    for (size_t x = active->x; x < active->x + active->width; x += stride)
        analysis->scratch[count++] = p->levels[x];
    const double spread = afe_robust_sigma(analysis->scratch, count, NULL);
    figures->fixed_pattern =
        sqrt(fmax(0, spread * spread - pow(figures->read_noise, 2) / (double)lines));
}

void afe_measure_scene(const afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;

    if (analysis->setup.scene == AFE_ANY_SCENE)
        return;
    analysis->figures.colour_count = analysis->is_mosaic ? 4 : analysis->frame.channels;
    if (analysis->setup.scene == AFE_DARK_SCENE) {
        measure_dark(p);
        return;
    }
    measure_cast(analysis);
    measure_shading(p);
}
