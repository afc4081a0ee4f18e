/* The AD9826 and HT82V24 models: their transfer curves, and every rule that is not timing. */
#include "model/frontend.h"
#include "support/adi_tester.h"

static tester dut;

static void clock_cds_pixel(float reference_v, float video_v, double clamp_ns)
{
    dut.volts[0] = reference_v;
    tester_play_with(&dut, "50 CDSCLK1+ X CDSCLK1- 20", clamp_ns);
    dut.volts[0] = video_v;
    tester_play(&dut, "CDSCLK2+ 30 CDSCLK2- ADCCLK+ 50 ADCCLK-");
}

/* Clocks the last pixel out of the pipeline. */
static int flush(void)
{
    tester_play(&dut, "50 ADCCLK+ 50 ADCCLK- 50 ADCCLK+ 50 ADCCLK- 50 ADCCLK+ 50");
    const int high = tester_read(&dut, "D0", 8);
    tester_play(&dut, "ADCCLK- 50");
    return high << 8 | tester_read(&dut, "D0", 8);
}

TEST(power_on_values)
{
    tester_open(&dut, &afe_ad9826_part, IDEAL, ADI_AT_REST);
    assert_int_equal(afe_frontend_register(dut.model, 0), 0x0F8);
    assert_int_equal(afe_frontend_register(dut.model, 1), 0x0C0);
    assert_int_equal(tester_read(&dut, "D0", 8), TESTER_X);
    tester_close(&dut);
    tester_open(&dut, &afe_ht82v24_part, IDEAL, ADI_AT_REST " OE+");
    assert_int_equal(afe_frontend_register(dut.model, 0), 0x038);
    assert_int_equal(afe_frontend_register(dut.model, 1), 0x0C0);
    assert_int_equal(tester_read(&dut, "D0", 8), TESTER_Z);
    tester_close(&dut);
}

TEST(codes_for_known_voltages)
{
    static const struct {
        const afe_part *part;
        unsigned config, gain, offset;
        float volts;
        int code;
    } cases[] = {
        {&afe_ad9826_part, 0x0C8, 0, 0, 1, 16384},
        {&afe_ad9826_part, 0x048, 0, 0, 1, 32768},  /* 2 V range */
        {&afe_ad9826_part, 0x0C8, 0, 0, 30e-6F, 0}, /* 1 LSB is 61 uV */
        {&afe_ad9826_part, 0x0C8, 0, 0, 31e-6F, 1},
        {&afe_ad9826_part, 0x0C8, 0, 0, 4.1F, 65535},
        {&afe_ad9826_part, 0x0C8, 63, 0, 0.5F, 49152},
        {&afe_ad9826_part, 0x0C8, 62, 0, 0.5F, 45538}, /* 5.56 V/V */
        {&afe_ad9826_part, 0x0C8, 0, 0x0FF, 1, 21299}, /* +300 mV */
        {&afe_ad9826_part, 0x0C8, 0, 0x1FF, 1, 11469}, /* -300 mV */
        {&afe_ad9826_part, 0x0C8, 0, 0x100, 1, 16384},
        {&afe_ad9826_part, 0x0C8, 63, 0x0FF, 0, 29491}, /* the offset is amplified */
        {&afe_ad9826_part, 0x0C8, 0, 0x1FF, 0.1F, 0},
        {&afe_ht82v24_part, 0x008, 0, 0, 1, 33608},      /* 1.0256 V/V */
        {&afe_ht82v24_part, 0x008, 1, 0, 1, 34056},      /* 1.039 V/V */
        {&afe_ht82v24_part, 0x00A, 63, 0, 0.25F, 32768}, /* 3 V range */
        {&afe_ht82v24_part, 0x0C8, 63, 0, 0.25F, 49152}, /* D7 and D6 do nothing */
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        adi_open(&dut, cases[i].part, IDEAL, cases[i].config, 0x0C0);
        adi_write(&dut, 2, cases[i].gain);
        adi_write(&dut, 5, cases[i].offset);
        assert_int_equal(adi_convert(&dut, cases[i].volts), cases[i].code);
        assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }
}

TEST(sha_subtracts_the_offset_pin)
{
    adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0C8, 0x0C0);
    dut.volts[AFE_DC_INPUT] = 1.25F;
    assert_int_equal(adi_convert(&dut, 2.25F), 16384);
    tester_close(&dut);
}

TEST(an_external_reference_scales_the_range)
{
    adi_open(&dut, &afe_ad9826_part, IDEAL_WITH({"vref", 1}), 0x088, 0x0C0);
    assert_int_equal(adi_convert(&dut, 1), 32768);
    tester_close(&dut);
}

TEST(inputs_are_asked_for_after_the_aperture_delay)
{
    adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0C8, 0x0C0);
    tester_play(&dut, "CDSCLK2+ 30 CDSCLK2- 100");
    assert_int_equal(dut.last_sample_ps, dut.now_ps - 98000);
    tester_close(&dut);
    adi_open(&dut, &afe_ht82v24_part, IDEAL, 0x018, 0x0C0);
    tester_play(&dut, "CDSCLK1+ 30 CDSCLK1- 100");
    assert_int_equal(dut.last_sample_ps, dut.now_ps - 95000);
    tester_close(&dut);
}

TEST(latency_is_a_parameter)
{
    adi_open(&dut, &afe_ht82v24_part, IDEAL_WITH({"latency", 9}), 0x008, 0x0C0);
    for (int i = 0; i < 9; i++)
        assert_int_equal(adi_clock_pixel(&dut), TESTER_X);
    assert_int_equal(adi_clock_pixel(&dut), 0);
    tester_close(&dut);
    assert_null(afe_model_create(&afe_ht82v24_part, &IDEAL_WITH({"latency", 2.5})));
    assert_null(afe_model_create(&afe_ht82v24_part, &IDEAL_WITH({"vref", 2})));
}

TEST(the_clamp_charges_with_5_kilohms_and_100_nanofarads)
{
    /* After one time constant, 1/e of the 1 V from the 5 V source to the 4 V clamp is left. */
    adi_open(&dut, &afe_ad9826_part, IDEAL_WITH({"cold_start", 1}), 0x0D8, 0x0C0);
    dut.volts[1] = dut.volts[2] = 4;
    clock_cds_pixel(5, 4, 500e3);
    assert_near(assert_only_finding(&dut.model->findings, "clamp")->measured, 4.3679, 1e-3);
    assert_int_equal(flush(), 16384); /* CDS takes the rest out */
    tester_close(&dut);
}

TEST(a_starved_clamp_clips_the_reference)
{
    adi_open(&dut, &afe_ad9826_part, IDEAL_WITH({"cold_start", 1}), 0x0D8, 0x0C0);
    clock_cds_pixel(6, 5, 30);
    assert_near(flush(), 0.3 / 4 * 65536, 3);
    assert_non_null(find_rule(&dut.model->findings, "Vi"));
    for (int i = 0; i < 10; i++)
        clock_cds_pixel(6, 5, 500e3);
    assert_int_equal(flush(), 16384);
    tester_close(&dut);
}

TEST(the_3_volt_clamp_leaves_3_volts_of_range)
{
    adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0D0, 0x0C0);
    clock_cds_pixel(6, 2.75F, 30);
    assert_int_equal(flush(), 49152);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

TEST(bias_current_drains_a_small_capacitor)
{
    /* 10 nA for 1 us takes 100 uV off 100 pF: 1.6 codes, so 10 us takes 16 less the divider's 9 %.
     */
    const afe_param_value params[] = {{"coupling", 100e-12}, {"noise", 0},      {"noise_top", 0},
                                      {"offset_error", 0},   {"gain_error", 0}, {"inl", 0}};
    adi_open(&dut, &afe_ad9826_part,
             (afe_model_setup){.params = params, .param_count = COUNT(params)}, 0x0D8, 0x0C0);
    tester_play(&dut, "CDSCLK1+ 30 CDSCLK1- 9970 CDSCLK2+ 30 CDSCLK2- ADCCLK+ 50 ADCCLK-");
    assert_near(flush(), 15, 1);
    assert_non_null(dut.model->pin_engine_reason);
    tester_close(&dut);
}

TEST(a_late_cdsclk2_mixes_in_the_pixel_before)
{
    adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0C8, 0x0C0);
    adi_convert(&dut, 1);
    dut.volts[0] = 2;
    tester_play(&dut, "20 CDSCLK2+ 30 ADCCLK+ 45 CDSCLK2- 5 ADCCLK-");
    assert_in_range(flush(), 16384 + 1000, 32768 - 1000);
    dut.volts[0] = 3;
    tester_play(&dut, "20 CDSCLK2+ 30 ADCCLK+ 50 ADCCLK- 15 CDSCLK2-");
    assert_int_equal(flush(), 32768);
    assert_near(assert_only_finding(&dut.model->findings, "tC2ADF")->measured, -15, 0);
    tester_close(&dut);
}

TEST(power_down_keeps_the_registers_and_loses_the_pipeline)
{
    adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0C8, 0x0C0);
    adi_write(&dut, 2, 63);
    assert_int_equal(adi_convert(&dut, 0.5F), 49152);
    adi_write(&dut, 0, 0x0CC);
    assert_int_equal(adi_convert(&dut, 0.5F), TESTER_X);
    adi_write(&dut, 0, 0x0C8);
    assert_int_equal(adi_clock_pixel(&dut), TESTER_X);
    assert_int_equal(adi_convert(&dut, 0.5F), 49152);
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

static void check_zero_bits(const afe_part *part, const unsigned zero_bits[8])
{
    for (unsigned address = 0; address < 8; address++) {
        for (unsigned bit = 1; bit <= 0x100; bit <<= 1) {
            tester_open(&dut, part, IDEAL, ADI_AT_REST);
            adi_write(&dut, address, afe_frontend_register(dut.model, address) | bit);
            part->frontend->audit(dut.model);
            if (zero_bits[address] & bit)
                assert_only_finding(&dut.model->findings, "must-be-0");
            else
                assert_null(find_rule(&dut.model->findings, "must-be-0"));
            tester_close(&dut);
        }
    }
}

TEST(every_bit_that_must_be_0_and_no_other)
{
    check_zero_bits(&afe_ad9826_part, (unsigned[8]){0x102, 0x10F, 0x1C0, 0x1C0, 0x1C0});
    check_zero_bits(&afe_ht82v24_part, (unsigned[8]){0, 0x10F, 0x1C0, 0x1C0, 0x1C0});
}

TEST(the_mux_must_select_one_or_two_channels)
{
    for (unsigned select = 0; select < 8; select++) {
        const bool legal = select != 0 && select != 7;
        adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0C8, 0x080 | select << 4);
        assert_no_findings(&dut.model->findings); /* until it is used, it may be on its way */
        assert_int_equal(adi_convert(&dut, 0), legal ? 0 : TESTER_X);
        assert_int_equal(find_rule(&dut.model->findings, "channel-select") == NULL, legal);
        tester_close(&dut);
    }
}

TEST(frames_of_the_wrong_length)
{
    tester_open(&dut, &afe_ad9826_part, IDEAL, ADI_AT_REST);
    tester_shift(&dut, "SLOAD", "SCLK", "SDATA", 0, 0);
    assert_no_findings(&dut.model->findings);
    tester_shift(&dut, "SLOAD", "SCLK", "SDATA", 0x202A >> 1, 15);
    assert_near(assert_only_finding(&dut.model->findings, "frame-length")->measured, 15, 0);
    assert_int_equal(afe_frontend_register(dut.model, 2), 0);
    tester_shift(&dut, "SLOAD", "SCLK", "SDATA", 0x202A << 1 | 1, 17);
    assert_int_equal(assert_only_finding(&dut.model->findings, "frame-length")->count, 2);
    assert_int_equal(afe_frontend_register(dut.model, 2), 0x2A);
    tester_close(&dut);
}

TEST(sdata_has_one_driver_at_each_bit_that_counts)
{
    tester_open(&dut, &afe_ad9826_part, IDEAL, ADI_AT_REST);
    tester_shift(&dut, "SLOAD", "SCLK", "SDATA", 0x8000, 16);
    assert_only_finding(&dut.model->findings, "sdata-contention");
    tester_close(&dut);

    tester_open(&dut, &afe_ad9826_part, IDEAL, ADI_AT_REST);
    tester_play(&dut, "SLOAD- SDATA?");
    for (int i = 0; i < 16; i++)
        tester_play(&dut, "50 SCLK+ 50 SCLK-");
    assert_int_equal(assert_only_finding(&dut.model->findings, "sdata-undefined")->count, 13);
    tester_close(&dut);
}

TEST(clocks_must_fit_the_mode)
{
    adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0D8, 0x0C0);
    adi_convert(&dut, 0);
    assert_only_finding(&dut.model->findings, "cdsclk1-missing");
    tester_close(&dut);

    adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0C8, 0x0C0);
    clock_cds_pixel(0, 0, 30);
    assert_only_finding(&dut.model->findings, "cdsclk1-in-sha");
    tester_close(&dut);

    adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0F8, 0x0C0);
    for (int i = 0; i < 3; i++)
        clock_cds_pixel(0, 0, 100);
    assert_near(assert_only_finding(&dut.model->findings, "clocks-per-pixel")->measured, 1, 0);
    tester_close(&dut);
}

/* "The MUX will remain stationary during 1-channel mode." */
TEST(with_one_channel_an_extra_clock_repeats_a_code_and_is_no_error)
{
    const afe_part *parts[] = {&afe_ad9826_part, &afe_ht82v24_part};

    for (size_t i = 0; i < 2 * COUNT(parts); i++) {
        const bool in_every_pixel = i % 2;

        adi_open(&dut, parts[i / 2], IDEAL, parts[i / 2] == &afe_ad9826_part ? 0x048 : 0x008,
                 0x0C0);
        const int code = adi_convert(&dut, 0.5F);
        for (int pixel = 0; pixel < 4; pixel++) {
            if (pixel == 0 || in_every_pixel)
                tester_play(&dut, "50 ADCCLK+ 50 ADCCLK- 20");
            assert_int_equal(adi_clock_pixel(&dut), code);
        }

        const afe_finding *found = assert_only_finding(&dut.model->findings, "clocks-per-pixel");
        assert_int_equal(found->severity, AFE_SEVERITY_WARNING);
        assert_int_equal(found->count, in_every_pixel ? 4 : 1);
        tester_close(&dut);
    }
}

TEST(the_three_ignored_bits_of_a_frame_may_be_set)
{
    const afe_part *parts[] = {&afe_ad9826_part, &afe_ht82v24_part};

    for (size_t i = 0; i < COUNT(parts); i++) {
        tester_open(&dut, parts[i], IDEAL, ADI_AT_REST);
        tester_shift(&dut, "SLOAD", "SCLK", "SDATA", 0x0ED8, 16);
        assert_int_equal(afe_frontend_register(dut.model, 0), 0x0D8);
        assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }
}

TEST(what_stands_still_is_checked_too)
{
    adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0C8, 0x0C0);
    dut.volts[AFE_DC_INPUT] = -3;
    adi_convert(&dut, 0);
    assert_only_finding(&dut.model->findings, "Vi");
    tester_close(&dut);

    adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0D8, 0x0C0);
    tester_play(&dut, "CDSCLK1+");
    adi_write(&dut, 0, 0x0C8);
    adi_convert(&dut, 0);
    assert_only_finding(&dut.model->findings, "cdsclk1-in-sha");
    tester_close(&dut);
}

TEST(a_first_frame_needs_no_falling_edge_but_must_be_whole)
{
    for (unsigned bits = 15; bits <= 16; bits++) {
        tester_open(&dut, &afe_ad9826_part, IDEAL, "SCLK- SDATA-");
        tester_shift(&dut, "SLOAD", "SCLK", "SDATA", 0x202A, bits);
        assert_int_equal(afe_frontend_register(dut.model, 2), bits == 16 ? 0x2A : 0);
        assert_no_findings(&dut.model->findings);
        tester_close(&dut);
    }
}

TEST(supply_and_input_limits)
{
    static const param_limit supplies[] = {
        {&afe_ad9826_part, "avdd", "AVDD", 4.75, -1},
        {&afe_ad9826_part, "avdd", "AVDD", 5.25, 1},
        {&afe_ad9826_part, "drvdd", "DRVDD", 3, -1},
        {&afe_ad9826_part, "drvdd", "DRVDD", 5.25, 1},
        {&afe_ht82v24_part, "avdd", "AVDD", 4.75, -1},
        {&afe_ht82v24_part, "dvdd", "DVDD", 3, -1},
    };
    static const float inputs[][2] = {{-0.299F, -0.301F}, {5.299F, 5.301F}};

    check_param_limits(supplies, COUNT(supplies));
    for (size_t i = 0; i < COUNT(inputs); i++) {
        adi_open(&dut, &afe_ad9826_part, IDEAL, 0x0C8, 0x0C0);
        adi_convert(&dut, inputs[i][0]);
        assert_no_findings(&dut.model->findings);
        adi_convert(&dut, inputs[i][1]);
        assert_only_finding(&dut.model->findings, "Vi");
        tester_close(&dut);
    }
}

RUN_TESTS(cmocka_unit_test(power_on_values), cmocka_unit_test(codes_for_known_voltages),
          cmocka_unit_test(sha_subtracts_the_offset_pin),
          cmocka_unit_test(an_external_reference_scales_the_range),
          cmocka_unit_test(inputs_are_asked_for_after_the_aperture_delay),
          cmocka_unit_test(latency_is_a_parameter),
          cmocka_unit_test(the_clamp_charges_with_5_kilohms_and_100_nanofarads),
          cmocka_unit_test(a_starved_clamp_clips_the_reference),
          cmocka_unit_test(the_3_volt_clamp_leaves_3_volts_of_range),
          cmocka_unit_test(bias_current_drains_a_small_capacitor),
          cmocka_unit_test(a_late_cdsclk2_mixes_in_the_pixel_before),
          cmocka_unit_test(power_down_keeps_the_registers_and_loses_the_pipeline),
          cmocka_unit_test(every_bit_that_must_be_0_and_no_other),
          cmocka_unit_test(the_mux_must_select_one_or_two_channels),
          cmocka_unit_test(frames_of_the_wrong_length),
          cmocka_unit_test(sdata_has_one_driver_at_each_bit_that_counts),
          cmocka_unit_test(clocks_must_fit_the_mode),
          cmocka_unit_test(with_one_channel_an_extra_clock_repeats_a_code_and_is_no_error),
          cmocka_unit_test(the_three_ignored_bits_of_a_frame_may_be_set),
          cmocka_unit_test(what_stands_still_is_checked_too),
          cmocka_unit_test(a_first_frame_needs_no_falling_edge_but_must_be_whole),
          cmocka_unit_test(supply_and_input_limits))
