/* Measurements against what the parts and the records were given. */
#include "model/converter.h"
#include "support/frames.h"
#include "support/imagers.h"
#include "tools/measure/part_test.h"
#include "tools/measure/record.h"

static afe_part_test result;

static void test_part(const char *text, afe_model_setup model)
{
    imager_recipe recipe;
    afe_error error;

    write_recipe(&recipe, text, 0, 0);
    require(afe_test_part(&result, recipe.setup.chip, &recipe.config, model, &error), "%s: %s",
            text, error.text);
}

typedef struct given {
    double dnl_lsb, inl_lsb;
} given;

/* From the thresholds and the curve that the seed draws, with no conversion. */
static given drawn_errors(size_t bits, uint64_t seed, double inl_lsb, double dnl_lsb)
{
    const afe_adc adc = afe_adc_draw((unsigned)bits, seed, inl_lsb, dnl_lsb);
    const unsigned top = (1U << bits) - 1;
    static double edges[AFE_CODES];
    given g = {0};

    for (unsigned code = 0; code < top; code++) {
        const double u = (code + 0.5) / top;
        const double bend = u * (1 - u) * ((double)adc.inl_bow + (double)adc.inl_wave * u);
        edges[code] = (double)(adc.threshold_spread * afe_uniform(adc.thresholds, code)) - bend;
    }
    for (unsigned code = 1; code < top; code++) {
        g.dnl_lsb = fmax(g.dnl_lsb, fabs(edges[code] - edges[code - 1]));
        g.inl_lsb = fmax(g.inl_lsb, fabs(edges[code] - edges[0] -
                                         (edges[top - 1] - edges[0]) * code / (top - 1)));
    }
    return g;
}

TEST(a_seeded_parts_errors_are_recovered)
{
    static const struct {
        const char *text;
        size_t bits;
        double inl_lsb, dnl_lsb;
        size_t noise;
        double at_lowest_gain, at_top_gain;
    } parts[] = {
        {"ht82v24", 16, 32, 1, AFE_NOISE_LSB, 3, 9},
        {"ad9826 channels=g @inl=5 @dnl=0.25 @noise=1.5 @noise_top=12", 16, 5, 0.25, AFE_NOISE_LSB,
         1.5, 12},
        {"xrd9824", 14, 6, 0.5, AFE_NOISE_MV, 1.5, 0.5},
        {"xrd98l23", 8, 1, 0.5, AFE_NOISE_MV, 1.5, 0.5},
        {"xrd9855", 10, 2, 0.75, AFE_NOISE_MV, 1.1, 0.2},
        {"xrd98l56 timing=clamp-only", 10, 2, 1, AFE_NOISE_MV, 0.7, 0.2},
    };

    for (size_t i = 0; i < COUNT(parts); i++) {
        const given g = drawn_errors(parts[i].bits, 10 + i, parts[i].inl_lsb, parts[i].dnl_lsb);
        const double *figures = result.figures;
        /* Noise that is referred to the input has the part's gain error in it, of up to 5 %. */
        const double share = parts[i].noise == AFE_NOISE_MV ? 0.07 : 0.02;

        test_part(parts[i].text, (afe_model_setup){.seed = 10 + i});
        print_message("%s: DNL %.3f for %.3f, INL %.2f for %.2f\n", parts[i].text,
                      figures[AFE_DNL_LSB], g.dnl_lsb, figures[AFE_INL_LSB], g.inl_lsb);
        assert_near(figures[AFE_DNL_LSB], g.dnl_lsb, 0.04);
        assert_near(figures[AFE_INL_LSB], g.inl_lsb, 0.05 * g.inl_lsb);
        assert_near(figures[parts[i].noise], parts[i].at_lowest_gain,
                    share * parts[i].at_lowest_gain);
        assert_near(figures[parts[i].noise + 1], parts[i].at_top_gain,
                    share * parts[i].at_top_gain);
    }
}

TEST(an_ideal_part_has_its_bits_and_its_datasheets_curves)
{
    static const struct {
        const char *text;
        unsigned bits;
        double top_gain, top_offset_mv;
    } parts[] = {{"ht82v24 channels=r", 16, 6, 300},
                 {"ad9826 channels=b sampling=sha", 16, 6, 300},
                 {"xrd9824 offset=50mV", 14, 10, 600},
                 {"xrd98l23 invert=on coupled=ac", 8, 10, 360},
                 {"xrd9855", 10, 78.3, 75},
                 {"xrd9856", 10, 78.3, 75},
                 {"xrd98l55", 10, 78.3, 75},
                 {"xrd98l56", 10, 78.3, 75}};

    for (size_t i = 0; i < COUNT(parts); i++) {
        test_part(parts[i].text, (afe_model_setup){.ideal = true});
        assert_near(result.figures[AFE_ENOB], parts[i].bits, 0.1);
        assert_near(result.figures[AFE_DNL_LSB] + result.figures[AFE_INL_LSB], 0, 0.02);
        assert_near(result.figures[AFE_GAIN_ERROR_PERCENT], 0, 0.01);
        assert_near(result.figures[AFE_OFFSET_ERROR_MV], 0, parts[i].bits == 10 ? 1 : 0.01);
        assert_near(result.gains.measured[result.gains.count - 1], parts[i].top_gain,
                    parts[i].top_gain / 200);
        assert_near(result.offsets_mv.measured[result.offsets_mv.count - 1], parts[i].top_offset_mv,
                    1);
    }
}

/* 10 bits, with a bow of 2 LSB. Code 300 takes all of 301, and 700 half of 701. */
static float convert(double level)
{
    const double u = fmax(0, fmin(1, level / 1024));
    const double bent = level - 8 * u * (1 - u);
    const double code = floor(bent);

    return (float)(code == 301 || (code == 701 && bent < 701.5) ? code - 1
                                                                : fmax(0, fmin(1023, code)));
}

static afe_record *measure(afe_frame frame, bool is_sine)
{
    afe_error error;
    afe_record *record = afe_measure_record(&frame, 0, is_sine, &error);

    require(record, "%s", error.text);
    afe_frame_free(&frame);
    return record;
}

TEST(a_ramp_and_a_sine_find_the_same_errors)
{
    enum { COUNT = 300000 };
    uint64_t dice = 0;

    for (int is_sine = 0; is_sine < 2; is_sine++) {
        afe_frame frame = new_frame(COUNT, 1, 1, 16);
        for (size_t i = 0; i < COUNT; i++) {
            const double wave =
                is_sine ? sin(0.0123456 * (double)i + 1) : 2.0 * (double)i / COUNT - 1;
            frame.values[i] = convert(512 + 530 * wave + 0.3 * draw_normal(&dice));
        }
        afe_record *r = measure(frame, is_sine);
        const afe_linearity *l = &r->linearity;

        assert_int_equal(l->count, 1022);
        assert_int_equal(l->missing_codes, 1);
        assert_near(l->dnl[300 - 1], 1, 0.2);
        assert_near(l->dnl[701 - 1], -0.5, 0.15);
        assert_near(l->inl[512 - 1], 2, 0.2);
        free(r);
    }
}

/* A second harmonic at -60 dB, and 2 LSB of noise: sqrt(2000^2 / 2 / (2^2 / 2 + 4 + 1 / 12)). */
TEST(sinad_and_enob_of_a_signed_record_with_no_whole_count_of_cycles)
{
    afe_frame frame = new_frame(20000, 1, 1, 0);
    uint64_t dice = 0;

    for (size_t i = 0; i < frame.width; i++)
        frame.values[i] = (float)round(2000 * sin(0.03217 * (double)i) +
                                       2 * sin(0.06434 * (double)i) + 2 * draw_normal(&dice));
    afe_record *r = measure(frame, true);
    assert_int_equal(r->scale.bits, 12);
    assert_near(r->sine.sinad_db, 55.17, 0.1);
    assert_near(r->sine.thd_db, -60, 0.3);
    assert_near(r->sine.enob, 8.905, 0.02);
    free(r);
}

RUN_TESTS(cmocka_unit_test(a_seeded_parts_errors_are_recovered),
          cmocka_unit_test(an_ideal_part_has_its_bits_and_its_datasheets_curves),
          cmocka_unit_test(a_ramp_and_a_sine_find_the_same_errors),
          cmocka_unit_test(sinad_and_enob_of_a_signed_record_with_no_whole_count_of_cycles))
