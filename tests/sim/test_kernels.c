/* Every kernel of every instruction set that this machine has, against plain C. */
#include "model/kernels.h"
#include "sim/kernels.h"
#include "support/test.h"

enum { MOST = 1100, ROUNDS = 300, GUARD = 70 };

/* A kernel's inputs and outputs. What lies past its count must stay as it was. */
typedef struct arena {
    float floats[5][MOST + GUARD];
    uint16_t words[4][3 * MOST + GUARD];
    uint8_t bytes[MOST + GUARD];
    uint64_t results[2];
} arena;

typedef struct trial {
    const afe_model_kernels *model;
    const afe_sim_kernels *sim;
    afe_stream dice;
    size_t count;
    size_t skew; /* keeps the arrays off their alignment */
    arena *a;
} trial;

static afe_8b10b code;
static float light_of[1 << 16];
static uint16_t srgb_of[1 << 16];

static float share(const trial *t, uint32_t index)
{
    return (afe_uniform(t->dice, ~index) + 1) / 2;
}

static uint32_t whole(const trial *t, uint32_t index)
{
    return afe_random_bits(t->dice, ~index);
}

static float *floats(const trial *t, size_t row)
{
    return t->a->floats[row] + t->skew;
}

static uint16_t *words(const trial *t, size_t row)
{
    return t->a->words[row] + t->skew;
}

static void try_noise(const trial *t)
{
    t->model->draw_noise(floats(t, 0), t->count % (AFE_NOISE_BLOCK + 1), t->dice, whole(t, 0),
                         whole(t, 1) % 4);
    t->model->vary(floats(t, 1), t->count, share(t, 2), t->dice, whole(t, 3));
}

static void try_read_out(const trial *t)
{
    const afe_readout how = {floats(t, 0),
                             floats(t, 1),
                             share(t, 0),
                             1e-4F * share(t, 1),
                             1e-6F * share(t, 2),
                             1e-3F * share(t, 3),
                             6 * share(t, 4),
                             0.02F,
                             share(t, 5),
                             whole(t, 6) % 2 ? 1 : -1,
                             t->dice,
                             {whole(t, 7), whole(t, 8)},
                             UINT32_MAX - whole(t, 9) % MOST};

    t->model->collect(floats(t, 0), floats(t, 2), floats(t, 3), t->count, share(t, 10));
    t->model->read_out(&how, floats(t, 2), floats(t, 3), t->count);
    t->model->subtract(floats(t, 4), floats(t, 2), floats(t, 3), t->count);
}

static void try_convert(const trial *t)
{
    const afe_adc adc = afe_adc_draw(8 + 2 * (whole(t, 0) % 5), whole(t, 1),
                                     4 * (double)share(t, 2), (double)share(t, 3));
    const afe_stage stage = {1.4F * adc.top_code, -0.2F * adc.top_code, 9 * share(t, 4)};
    const afe_conversion how = {&adc,         &stage, floats(t, 0), floats(t, 1),
                                floats(t, 2), 1e-3F,  whole(t, 5),  1 + whole(t, 6) % 3};

    t->model->convert(&how, words(t, 0), t->count);
    for (size_t i = 0; i < t->count; i++)
        assert_int_equal(
            words(t, 0)[i],
            afe_convert(&adc, &stage,
                        afe_with_crosstalk(1e-3F, how.own_v[i], how.other_v[i], how.third_v[i]),
                        how.first_position + (uint32_t)i * how.position_step));
}

/* Half the time, one symbol is then replaced by any ten bits. */
static void try_8b10b(const trial *t)
{
    bool encoding = whole(t, 0) % 2;
    bool decoding = encoding;

    t->model->encode(&code, t->a->bytes + t->skew, words(t, 0), t->count, &encoding);
    if (whole(t, 1) % 2)
        words(t, 0)[whole(t, 2) % (t->count + 1)] = whole(t, 3) % 1024;
    memset(t->a->bytes, 0, sizeof t->a->bytes);
    t->a->results[0] =
        t->model->decode(&code, words(t, 0), t->a->bytes + t->skew, t->count, &decoding);
    t->a->results[1] = 2U * encoding + decoding;
    assert_true(whole(t, 1) % 2 || (t->a->results[0] == t->count && encoding == decoding));
}

static void try_pixels(const trial *t)
{
    t->sim->to_light(light_of, words(t, 0), (float *[]){floats(t, 0), floats(t, 1), floats(t, 2)},
                     t->count);
    t->sim->interleave((const uint16_t *[]){words(t, 0), words(t, 1), words(t, 2)}, words(t, 3),
                       t->count);
    t->a->results[0] = t->sim->to_srgb(srgb_of, words(t, 0), words(t, 1), words(t, 2), t->count);
}

static void try_shade(const trial *t)
{
    const afe_shading shading = {.dark = words(t, 0),
                                 .gain = words(t, 1),
                                 .sample_count = t->count,
                                 .weak_samples = 0,
                                 .code_shift = (uint8_t)(whole(t, 0) % 9)};
    uint16_t by_driver[MOST];

    t->sim->shade(&shading, words(t, 2), words(t, 3));
    afe_shading_apply(&shading, words(t, 2), by_driver);
    assert_true(memcmp(words(t, 3), by_driver, t->count * sizeof *by_driver) == 0);
}

static void run(void (*try_kernel)(const trial *), afe_cpu cpu, uint32_t round, arena *a)
{
    const afe_stream dice = afe_stream_for(round, "kernels");
    const trial t = {afe_model_kernels_for(cpu),
                     afe_sim_kernels_for(cpu),
                     dice,
                     round < ROUNDS / 2 ? round : afe_random_bits(dice, 0) % MOST,
                     round % 5,
                     a};
    uint32_t position = 1;

    memset(a, 0, sizeof *a);
    for (size_t i = 0; i < 5 * COUNT(a->floats[0]); i++)
        a->floats[i % 5][i / 5] = (afe_uniform(dice, position++) + 1) / 2;
    for (size_t i = 0; i < 4 * COUNT(a->words[0]); i++)
        a->words[i % 4][i / 4] = (uint16_t)afe_random_bits(dice, position++);
    for (size_t i = 0; i < COUNT(a->bytes); i++)
        a->bytes[i] = (uint8_t)afe_random_bits(dice, position++);
    try_kernel(&t);
}

/* Its sum is the same on every machine, which cosim.neon checks. */
TEST(every_kernel_agrees_with_plain_c)
{
    static void (*const kernels[])(const trial *) = {try_noise, try_read_out, try_convert,
                                                     try_8b10b, try_pixels,   try_shade};
    static arena expected;
    static arena actual;
    uint32_t sum = 0;

    afe_8b10b_init(&code);
    for (uint32_t i = 0; i < COUNT(light_of); i++) {
        light_of[i] = (float)i / 7;
        srgb_of[i] = (uint16_t)(i * 31);
    }
    for (uint32_t i = 0; i < ROUNDS * COUNT(kernels); i++) {
        const uint8_t *bytes = (const uint8_t *)&expected;
        run(kernels[i / ROUNDS], AFE_CPU_c, i % ROUNDS, &expected);
        for (afe_cpu cpu = AFE_CPU_c + 1; cpu <= afe_best_cpu(); cpu++) {
            run(kernels[i / ROUNDS], cpu, i % ROUNDS, &actual);
            require(memcmp((const uint8_t *)&actual, bytes, sizeof actual) == 0,
                    "%s: kernel %u, round %u", afe_cpu_names[cpu], i / ROUNDS, i % ROUNDS);
        }
        for (size_t byte = 0; byte < sizeof expected; byte++)
            sum = sum * 31 + bytes[byte];
    }
    print_message("up to %s, with the sum %08X\n", afe_cpu_names[afe_best_cpu()], sum);
}

RUN_TESTS(cmocka_unit_test(every_kernel_agrees_with_plain_c))
