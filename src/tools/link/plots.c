#include "tools/link/plots.h"

#include "report/figure.h"
#include "tools/common/link_options.h"

#include <math.h>
#include <stdlib.h>

enum { EYE_TRACES = 300, EYE_POINTS = 2 * AFE_EYE_STEPS + 1, LOSS_POINTS = 100 };

static void plot_eye(afe_item *section, const afe_link *link, const float *wave_v)
{
    const double bit_ps = 1e12 / afe_link_bit_rate_hz(link);
    const double half_width_ps = (1 - AFE_JITTER_TOLERANCE_UI) / 2 * bit_ps;
    const double half_height_mv = AFE_SENSITIVITY_V / 2 * 1e3;
    double peak_mv = half_height_mv;
    double trace_mv[EYE_POINTS];

    for (size_t i = 0; i < (size_t)AFE_EYE_BITS * AFE_EYE_STEPS; i++) {
        const double size_mv = fabs((double)wave_v[i]) * 1e3;
        peak_mv = size_mv > peak_mv ? size_mv : peak_mv; /* fmax() crashes gcc 12 for AArch64 */
    }

    afe_item *plot = afe_report_plot(
        section, (afe_plot_axis){"time from the sampling instant, ps", -bit_ps, bit_ps},
        (afe_plot_axis){"differential voltage, mV", -1.1 * peak_mv, 1.1 * peak_mv},
        "Behind the equalizer, without the transmitter's jitter. The receiver needs the red "
        "diamond clear.");
    for (size_t trace = 0; trace < EYE_TRACES; trace++) {
        for (size_t i = 0; i < EYE_POINTS; i++)
            trace_mv[i] = (double)wave_v[trace * AFE_EYE_STEPS + i] * 1e3;
        afe_report_series(plot, AFE_PEN_FAINT, trace_mv, EYE_POINTS, -bit_ps,
                          bit_ps / AFE_EYE_STEPS);
    }
    afe_report_line(plot, AFE_PEN_LIMIT,
                    (double[]){-half_width_ps, 0, half_width_ps, 0, -half_width_ps},
                    (double[]){0, half_height_mv, 0, -half_height_mv, 0}, 5);
}

static void plot_loss(afe_item *section, const afe_link *link)
{
    const double step_mhz = afe_link_bit_rate_hz(link) / 1e6 / LOSS_POINTS;
    double loss_db[LOSS_POINTS];

    for (size_t i = 0; i < LOSS_POINTS; i++)
        loss_db[i] = afe_cable_loss_db(&link->channel, step_mhz * 1e6 * (double)(i + 1));

    afe_item *plot = afe_report_plot(
        section, (afe_plot_axis){"frequency, MHz", 0, step_mhz * LOSS_POINTS},
        (afe_plot_axis){"loss, dB", 0, fmax(1, 1.05 * loss_db[LOSS_POINTS - 1])},
        "The category's limit, carried on beyond the frequency that it is rated for.");
    afe_report_series(plot, AFE_PEN_BLUE, loss_db, LOSS_POINTS, step_mhz, step_mhz);
}

bool afe_plot_link(afe_item *parent, const afe_link *link, afe_error *error)
{
    float *wave_v = calloc(AFE_EYE_BITS, AFE_EYE_STEPS * sizeof *wave_v);
    afe_eye eye;

    if (!wave_v)
        return afe_fail_memory(error);

    const bool done = afe_eye_measure(&link->channel, link->eye.settings, &eye, wave_v, error);
    if (done) {
        plot_eye(afe_report_section(parent, NULL, "Eye"), link, wave_v);
        plot_loss(afe_report_section(parent, NULL, "Cable"), link);
    }
    free(wave_v);
    return done;
}
