/* The drivers against the models, over pins. */
#include "support/imagers.h"

TEST(every_word_reads_back_from_every_register)
{
    static const char *const texts[] = {"ad9826", "ad9826 @hardware_spi=1", "ht82v24",
                                        "ht82v24 @hardware_spi=1"};

    for (size_t i = 0; i < COUNT(texts); i++) {
        imager_recipe recipe;
        write_recipe(&recipe, texts[i], 1, 0);
        afe_imager *imager = open_imager(&recipe);
        afe_device *device = &imager->board.device;

        assert_ok(afe_verify(device));
        assert_no_findings(&imager->board.chip->findings);
        for (unsigned frame = 0; frame < 8 * 512; frame++) {
            uint16_t word = 0;
            assert_ok(afe_write_register(device, (uint8_t)(frame / 512), (uint16_t)(frame % 512)));
            assert_ok(afe_read_register(device, (uint8_t)(frame / 512), &word));
            assert_int_equal(word, frame % 512);
        }
        device->registers[7] ^= 1;
        assert_int_equal(afe_verify(device), AFE_ERROR_READBACK);
        afe_imager_close(imager);
    }
}

RUN_TESTS(cmocka_unit_test(every_word_reads_back_from_every_register))
