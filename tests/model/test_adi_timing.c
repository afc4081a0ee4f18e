#include "support/adi_tester.h"
#include "support/timing_cases.h"

/* Configuration and MUX words that mean the same to both chips. */
enum {
    CDS_3 = 0x0F8 << 9 | 0x0C0,
    CDS_1 = 0x0D8 << 9 | 0x0C0,
    SHA_3 = 0x0E8 << 9 | 0x0C0,
    SHA_2 = 0x0C8 << 9 | 0x0E0,
    SHA_1 = 0x0C8 << 9 | 0x0C0,
    WM_3 = 0x139 << 9 | 0x0C8 /* the HT82V24 only */
};

static void open_in_mode(tester *dut, const afe_part *part, unsigned mode)
{
    adi_open(dut, part, (afe_model_setup){.ideal = true}, mode >> 9, mode & 0x1FF);
    tester_play(dut, "1000");
}

#define PIXEL "CDSCLK2+ 20 CDSCLK2- X -20 CDSCLK2+ 20 CDSCLK2-"
#define ADC_PERIOD "ADCCLK+ 16 ADCCLK- -16 X ADCCLK+"
#define ADC_HIGH "ADCCLK+ X ADCCLK-"
#define ADC_LOW "ADCCLK+ 100 ADCCLK- X ADCCLK+"
#define C1 "CDSCLK1+ X CDSCLK1-"
#define C2 "CDSCLK2+ X CDSCLK2-"
#define C1C2 "CDSCLK1+ 50 CDSCLK1- X CDSCLK2+ 50 CDSCLK2-"
#define ADC2 "ADCCLK+ 50 ADCCLK- X CDSCLK2+ 30 CDSCLK2- 20 ADCCLK+ 50 ADCCLK-"
#define C2ADR "CDSCLK2+ X ADCCLK+"
#define C2ADF "CDSCLK2+ 20 ADCCLK+ 20 CDSCLK2- X ADCCLK-"
#define C2C1 "CDSCLK1+ 50 CDSCLK1- CDSCLK2+ 50 CDSCLK2- X CDSCLK1+"
#define C1_PHASE "ADCCLK+ 20 CDSCLK1+ 30 ADCCLK- X CDSCLK1-"

#define TICK " 50 SCLK+ 50 SCLK-"
#define TICKS_5 TICK TICK TICK TICK TICK
#define SERIAL_CASES                                                                               \
    {"fSCLK", 100, ERROR, SHA_1, "SLOAD- 50 SCLK+ 50 SCLK- -50 X SCLK+"},                          \
        {"tLS", 10, ERROR, SHA_1, "SLOAD- X SCLK+"},                                               \
        {"tLH", 10, ERROR, SHA_1, "SLOAD-" TICKS_5 TICKS_5 TICKS_5 " 50 SCLK+ X SLOAD+"},          \
        {"tDS", 10, ERROR, SHA_1, "SLOAD- 50 SDATA- 1 SDATA+ X SCLK+"},                            \
        {"tDS", 10, ERROR, SHA_1, "SDATA? SLOAD- 50 SDATA- X SCLK+"},                              \
        {"tDH", 10, ERROR, SHA_1, "SDATA- SLOAD- 50 SCLK+ X SDATA?"},                              \
        {"tDH", 10, ERROR, SHA_1, "SDATA- SLOAD- 50 SCLK+ X SDATA+"},                              \
    {                                                                                              \
        "tRDV", 10, ERROR, SHA_1,                                                                  \
            "SDATA+ SLOAD-" TICKS_5 " SDATA?" TICK " 50 SCLK+ 100 SCLK- X SCLK+"                   \
    }

TEST(ad9826)
{
    static const timing_case cases[] = {
        {"fMAX", 33, ERROR, SHA_3, ADC_PERIOD},
        {"fMAX", 33, ERROR, SHA_2, ADC_PERIOD},
        {"fMAX", 55, ERROR, SHA_1, ADC_PERIOD},
        {"tPRA", 200, WARNING, SHA_3, PIXEL},
        {"tPRA", 133, WARNING, SHA_2, PIXEL},
        {"tPRB", 80, WARNING, SHA_1, PIXEL},
        {"tADCLK", 30, WARNING, SHA_3, ADC_HIGH},
        {"tADCLK", 30, WARNING, SHA_3, ADC_LOW},
        {"tC1", 8, ERROR, CDS_3, C1},
        {"tC2", 8, ERROR, SHA_3, C2},
        {"tC1C2", 0, ERROR, CDS_3, C1C2},
        {"tADC2", 0, ERROR, SHA_3, ADC2},
        {"tC2ADR", 5, ERROR, SHA_3, C2ADR},
        {"tC2ADF", 30, ERROR, SHA_3, C2ADF},
        {"tC2ADF", 30, WARNING, SHA_3, "CDSCLK2+ 20 CDSCLK2- X -25 ADCCLK+ 25 ADCCLK-"},
        {"tC2C1", 5, ERROR, CDS_3, C2C1},
        {"cdsclk1-phase", 0, ERROR, CDS_1, C1_PHASE},
        {"quiet-sampling", 10, WARNING, CDS_3, "CDSCLK1+ 20 ADCCLK+ X CDSCLK1-"},
        {"quiet-sampling", 10, WARNING, SHA_3, "CDSCLK2+ 20 ADCCLK+ X CDSCLK2-"},
        SERIAL_CASES,
    };
    check_timing_cases(&afe_ad9826_part, cases, COUNT(cases), open_in_mode);
}

TEST(ht82v24)
{
    static const timing_case cases[] = {
        {"tPRA", 200, ERROR, SHA_3, PIXEL},
        {"tPRB", 133, ERROR, SHA_2, PIXEL},
        {"tPRC", 66, ERROR, SHA_1, PIXEL},
        {"tADCLK", 33, ERROR, SHA_3, ADC_HIGH},
        {"tADCLK", 33, ERROR, SHA_3, ADC_LOW},
        {"tC1", 15, ERROR, CDS_3, C1},
        {"tC2", 15, ERROR, SHA_3, C2},
        {"tC1C2", 0, ERROR, CDS_3, C1C2},
        {"tADC2", 0, WARNING, SHA_3, ADC2},
        {"tC2ADR", 5, ERROR, SHA_3, C2ADR},
        {"tC2ADF", 30, ERROR, SHA_3, C2ADF},
        {"tC2C1", 30, ERROR, CDS_3, C2C1},
        {"cdsclk1-phase", 0, WARNING, CDS_1, C1_PHASE},
        {"tVSMPSU", 5, WARNING, WM_3, "VSMP+ X ADCCLK+"}, /* the WM8199's figure 3 */
        {"tVSMPSU", 5, WARNING, WM_3, "VSMP+ 100 VSMP- X ADCCLK+"},
        {"tVSMPH", 3, WARNING, WM_3, "VSMP+ 50 ADCCLK+ X VSMP-"},
        {"tVSMPH", 3, WARNING, WM_3, "ADCCLK+ X VSMP+"},
        SERIAL_CASES,
    };
    check_timing_cases(&afe_ht82v24_part, cases, COUNT(cases), open_in_mode);
}

TEST(a_finding_keeps_the_first_time_the_count_and_the_worst)
{
    tester dut;
    open_in_mode(&dut, &afe_ht82v24_part, SHA_3);
    const int64_t start_ps = dut.now_ps;

    tester_play(&dut, "ADCCLK+ 30 ADCCLK- 20 ADCCLK+ 50 ADCCLK- 25 ADCCLK+");
    const afe_finding *finding = assert_only_finding(&dut.model->findings, "tADCLK");
    assert_int_equal(finding->first_time_ps, start_ps + 30000);
    assert_int_equal(finding->count, 3);
    assert_near(finding->measured, 20, 0);
    tester_close(&dut);
}

TEST(sampling_clocks_tied_together_overlap)
{
    tester dut;
    open_in_mode(&dut, &afe_ad9826_part, CDS_3);
    tester_play(&dut, "CDSCLK1+ CDSCLK2+ 30 CDSCLK1- CDSCLK2-");
    assert_near(assert_only_finding(&dut.model->findings, "tC1C2")->measured, -30, 0);
    tester_close(&dut);
}

TEST(traffic_for_another_chip_on_the_bus_is_ignored)
{
    tester dut;
    open_in_mode(&dut, &afe_ad9826_part, SHA_3);
    tester_play(&dut, "SCLK+ SDATA+ 5 SCLK- 5 SCLK+ SDATA- 5 SCLK-");
    assert_no_findings(&dut.model->findings);
    tester_close(&dut);
}

RUN_TESTS(cmocka_unit_test(ad9826), cmocka_unit_test(ht82v24),
          cmocka_unit_test(a_finding_keeps_the_first_time_the_count_and_the_worst),
          cmocka_unit_test(sampling_clocks_tied_together_overlap),
          cmocka_unit_test(traffic_for_another_chip_on_the_bus_is_ignored))
