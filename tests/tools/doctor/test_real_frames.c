/* Frames from real cameras and spectrometers: sound as they are, and with faults put into them. */
#include "format/frame/frame_file.h"
#include "support/damage.h"

typedef struct sample {
    const char *path;
    unsigned features;
    float gain;        /* that makes codes of volts; 0 for codes */
    size_t column;     /* of a table, or 0 */
    size_t first_line; /* those before it are faulty */
} sample;

/* What a camera's software has subtracted is put back as an offset, so that the values are codes.
 */
static afe_frame load(const sample *s)
{
    afe_frame file;
    afe_error error;
    float lowest = 0;

    require(afe_frame_read(&file, corpus_file(s->path), &(afe_frame_hints){.column = s->column},
                           &error),
            "%s", error.text);
    afe_frame frame = new_frame(file.width, file.height - s->first_line, 1, 16);
    for (size_t i = 0; i < afe_frame_count(&frame); i++) {
        frame.values[i] = afe_frame_line(&file, s->first_line)[i] * (s->gain > 0 ? s->gain : 1);
        lowest = fminf(lowest, frame.values[i]);
    }
    for (size_t i = 0; lowest < 0 && i < afe_frame_count(&frame); i++)
        frame.values[i] += 1000 - lowest;
    quantize(&frame, 16);
    afe_frame_free(&file);
    return frame;
}

static void try_samples(tally *t, const sample *samples, size_t count)
{
    uint64_t dice = 0;

    for (const sample *s = samples; s < samples + count; s++) {
        afe_frame sound = load(s);

        try_damages(t, &sound, s->features, s->path, &dice);
        count_case(t, sound, NULL, s->path);
    }
}

TEST(frames_that_the_rules_were_written_with)
{
    static const sample samples[] = {
        {"frames/saao_overscan.fits", .features = HAS_SHAPE},
        {"frames/panoptes_bayer.fits.fz", .features = 0},
        {"frames/sprat_dark.fits.gz", .features = 0},
        {"frames/stis_raw_mef.fits", .features = 0},
        {"frames/mic_stack.tif", .features = 0},
        {"frames/oo_maya_dark.txt", .features = 0},
        {"frames/oo_pi_lit.txt", .features = HAS_LIGHT},
        {"frames/oo_jaz_lightr.jaz", HAS_LIGHT | HAS_PEAKS, .column = 3},
        {"frames/wasatch_scope.csv", .features = 0, .column = 3},
        {"ccd/tcd1304_16bit_10frames.lccd", HAS_SHAPE | HAS_PEAKS, .first_line = 1,
         .gain = 65535 / 0.6F},
        {"emva1288/images/b_004_snap_001.png", .features = HAS_LIGHT},
        {"emva1288/images/b_017_snap_001.png", .features = HAS_LIGHT},
        {"emva1288/images/b_031_snap_001.png", .features = HAS_LIGHT},
        {"emva1288/images/d_000_snap_001.png", .features = 0},
    };
    tally t = {0};

    try_samples(&t, samples, COUNT(samples));
    judge_tally(&t, 90, 150, COUNT(samples));
}

TEST(frames_that_were_kept_aside)
{
    static const sample samples[] = {
        {"frames/mic_worms_bf.tif", .features = HAS_LIGHT},
        {"frames/msum_neon.fit", .features = HAS_SHAPE},
        {"frames/sprat_std.fits.gz", .features = 0},
        {"frames/wfpc2_mef.fits", .features = 0},
        {"frames/avantes_scope.trt", .features = 0},
        {"emva1288/images/b_024_snap_001.png", .features = HAS_LIGHT},
        {"emva1288/images/d_024_snap_001.png", .features = 0},
    };
    tally t = {0};

    try_samples(&t, samples, COUNT(samples));
    judge_tally(&t, 90, 70, COUNT(samples));
}

RUN_TESTS(cmocka_unit_test(frames_that_the_rules_were_written_with),
          cmocka_unit_test(frames_that_were_kept_aside))
