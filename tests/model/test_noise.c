#include "model/kernels.h"
#include "support/test.h"

enum { DRAWS = 1 << 23 };

/* From the kernel in use. */
static float drawn(afe_stream stream, uint32_t position, float *block)
{
    if (position % AFE_NOISE_BLOCK == 0)
        AFE_MODEL_KERNEL(draw_noise)(block, AFE_NOISE_BLOCK, stream, position, 1);
    return block[position % AFE_NOISE_BLOCK];
}

TEST(gaussian_has_unit_variance_and_the_right_tails)
{
    static const struct {
        float sigmas;
        double share; /* beyond, both sides together */
    } tails[] = {{0.5F, 0.617075}, {1, 0.317311},   {2, 0.0455003},
                 {3, 0.0026998},   {4, 6.33425e-5}, {4.5F, 6.79535e-6}};
    const afe_stream stream = afe_stream_for(1, "test");
    double beyond[COUNT(tails)] = {0};
    float block[AFE_NOISE_BLOCK];
    statistics all = {0};

    for (uint32_t position = 0; position < DRAWS; position++) {
        const float value = drawn(stream, position, block);
        add_value(&all, (double)value);
        for (size_t i = 0; i < COUNT(tails); i++)
            beyond[i] += fabsf(value) > tails[i].sigmas;
    }
    assert_near(mean_of(&all), 0, 4 / sqrt(DRAWS));
    assert_near(deviation_of(&all), 1, 0.002);
    for (size_t i = 0; i < COUNT(tails); i++) {
        const double expected = tails[i].share * DRAWS;
        assert_near(beyond[i], expected, 4 * sqrt(expected) + expected * 0.002);
    }
}

static void assert_independent(afe_stream a, afe_stream b, uint32_t lag)
{
    enum { PAIRS = 1 << 20 };
    float block[AFE_NOISE_BLOCK];
    double product = 0;

    for (uint32_t position = 0; position < PAIRS; position++)
        product += (double)(drawn(a, position, block) * afe_gaussian(b, position + lag));
    assert_near(product / PAIRS, 0, 4 / sqrt(PAIRS));
}

TEST(neighbours_lines_purposes_and_seeds_are_independent)
{
    static const uint32_t lags[] = {1, 2, 3, 256, 1890, 65536};
    const afe_stream stream = afe_stream_for(0, "test");

    for (size_t i = 0; i < COUNT(lags); i++)
        assert_independent(stream, stream, lags[i]);
    assert_independent(stream, afe_stream_for(1, "test"), 0);
    assert_independent(stream, afe_stream_for(0, "tesu"), 0);
}

RUN_TESTS(cmocka_unit_test(gaussian_has_unit_variance_and_the_right_tails),
          cmocka_unit_test(neighbours_lines_purposes_and_seeds_are_independent))
