/* The code's guarantees, proved over every pair of symbols, and checks against outside data. */
#include "model/code8b10b.h"
#include "support/test.h"

#include <stdio.h>

static afe_8b10b code;

static unsigned bits_of(const char *text)
{
    return (unsigned)strtoul(text, NULL, 2);
}

static bool exists(unsigned character)
{
    bool disparity = false;
    return afe_8b10b_encode(&code, character, &disparity) != 0;
}

TEST(well_known_symbols)
{
    static const struct {
        unsigned character;
        const char *negative, *positive;
    } known[] = {
        {AFE_K(28, 5), "0011111010", "1100000101"}, {AFE_K(27, 7), "1101101000", "0010010111"},
        {0x00, "1001110100", "0110001011"},         {0xB5, "1010101010", "1010101010"},
        {0x50, "0110110101", "1001000101"},         {0xF1, "1000110111", "1000110001"},
    };

    afe_8b10b_init(&code);
    for (size_t i = 0; i < COUNT(known); i++) {
        assert_int_equal(afe_8b10b_encode(&code, known[i].character, &(bool){false}),
                         bits_of(known[i].negative));
        assert_int_equal(afe_8b10b_encode(&code, known[i].character, &(bool){true}),
                         bits_of(known[i].positive));
    }
}

TEST(disparity_stays_at_one_either_way_and_every_symbol_decodes)
{
    unsigned count = 0;

    afe_8b10b_init(&code);
    for (unsigned i = 0; i < 1024; i++) {
        const unsigned character = i / 2;
        const bool before = i % 2;
        bool sent = before;
        bool received = before;
        if (!exists(character))
            continue;

        const unsigned symbol = afe_8b10b_encode(&code, character, &sent);
        assert_int_equal((before ? 1 : -1) + 2 * __builtin_popcount(symbol) - 10, sent ? 1 : -1);
        assert_int_equal(afe_8b10b_decode(&code, symbol, &received), character);
        assert_int_equal(received, sent);
        count++;
    }
    assert_int_equal(count, 2 * 268);
}

TEST(every_other_symbol_is_a_code_or_a_disparity_error)
{
    afe_8b10b_init(&code);
    for (unsigned disparity = 0; disparity < 2; disparity++) {
        unsigned accepted = 0;
        for (unsigned symbol = 0; symbol < 1024; symbol++) {
            const unsigned here = afe_8b10b_decode(&code, symbol, &(bool){disparity});
            const unsigned other = afe_8b10b_decode(&code, symbol, &(bool){!disparity});
            if (here < AFE_CODE_ERROR)
                accepted++;
            else if (other < AFE_CODE_ERROR)
                assert_int_equal(here, other | AFE_DISPARITY_ERROR);
            else
                assert_true(here & AFE_CODE_ERROR);
        }
        assert_int_equal(accepted, 268);
    }
}

static bool is_comma(unsigned character)
{
    return character == AFE_K(28, 1) || character == AFE_K(28, 5) || character == AFE_K(28, 7);
}

/* Neither a run nor a comma can span three symbols. K28.7 is known to forge a comma behind it. */
static void check_pair(unsigned first, unsigned second, bool disparity)
{
    const unsigned high = afe_8b10b_encode(&code, first, &disparity);
    const unsigned bits = high << 10 | afe_8b10b_encode(&code, second, &disparity);
    uint64_t commas = 0;

    for (unsigned shift = 0; shift <= 14; shift++)
        require((bits >> shift & 0x3F) % 0x3F != 0, "a run of six in %05X", bits);
    for (unsigned shift = 0; shift <= 13; shift++) {
        if ((bits >> shift & 0x7F) == 0x1F || (bits >> shift & 0x7F) == 0x60)
            commas |= 1U << (shift + 6);
    }
    assert_int_equal(afe_8b10b_commas(bits) & 0xFFFFF, commas);
    if (first != AFE_K(28, 7))
        assert_int_equal(commas, (unsigned)is_comma(first) << 19 | (unsigned)is_comma(second) << 9);
}

TEST(no_run_is_over_five_and_commas_start_only_comma_symbols)
{
    afe_8b10b_init(&code);
    for (unsigned pair = 0; pair < 512 * 512; pair++) {
        if (!exists(pair / 512) || !exists(pair % 512))
            continue;
        check_pair(pair / 512, pair % 512, false);
        check_pair(pair / 512, pair % 512, true);
    }
}

static FILE *open_sample(const char *name)
{
    char path[4096];

    snprintf(path, sizeof path, "%s/8b10b/%s", getenv("AFEKIT_CORPUS"), name);
    FILE *file = fopen(path, "r");
    require(file, "cannot open %s", path);
    return file;
}

static bool has_corpus(void)
{
    const char *folder = getenv("AFEKIT_CORPUS");
    return folder && *folder;
}

/* The words of the next row that starts with a symbol's bits, or with its name. */
static bool read_row(FILE *file, char words[4][16])
{
    char line[256];

    while (fgets(line, sizeof line, file)) {
        if ((strspn(line, "01") == 10 || (strchr("DK", line[0]) && line[3] == '.')) &&
            sscanf(line, "%15s %15s %15s %15s", words[0], words[1], words[2], words[3]) >= 3)
            return true;
    }
    return false;
}

TEST(all_268_characters_match_a_published_table)
{
    char row[4][16];
    unsigned count = 0;

    if (!has_corpus())
        skip();
    afe_8b10b_init(&code);
    FILE *table = open_sample("oxide_8b10b_codes.txt");
    for (; read_row(table, row); count++) {
        for (unsigned positive = 0; positive < 2; positive++) {
            const unsigned symbol = bits_of(row[2 + positive]);
            assert_int_equal(afe_8b10b_encode(&code, bits_of(row[1]), &(bool){positive}), symbol);
            assert_int_equal(afe_8b10b_decode(&code, symbol, &(bool){positive}), bits_of(row[1]));
        }
    }
    fclose(table);
    assert_int_equal(count, 268);
}

/* False at the end of the file. */
static bool shift_in(FILE *file, uint64_t *bits, unsigned count)
{
    for (int c = 0; count > 0 && c != EOF;) {
        c = fgetc(file);
        if (c == '0' || c == '1') {
            *bits = *bits << 1 | (c == '1');
            count--;
        }
    }
    return count == 0;
}

TEST(a_captured_ethernet_stream_aligns_and_decodes)
{
    uint64_t bits = 0;
    unsigned skipped = 0;
    unsigned count = 0;
    char row[4][16];

    if (!has_corpus())
        skip();
    afe_8b10b_init(&code);
    FILE *stream = open_sample("1000basex_bits.txt");
    FILE *symbols = open_sample("1000basex_symbols.txt");
    for (assert_true(shift_in(stream, &bits, 10)); !(afe_8b10b_commas(bits) >> 9 & 1); skipped++)
        assert_true(shift_in(stream, &bits, 1));
    assert_int_equal(skipped, 12);

    for (bool disparity = bits >> 9 & 1, more = true; more && read_row(symbols, row); count++) {
        assert_int_equal(afe_8b10b_decode(&code, bits & 0x3FF, &disparity),
                         strtoul(row[2], NULL, 16) | (row[1][0] == 'K' ? AFE_CONTROL : 0));
        more = shift_in(stream, &bits, 10);
    }
    fclose(stream);
    fclose(symbols);
    assert_int_equal(count, 6248);
}

RUN_TESTS(cmocka_unit_test(well_known_symbols),
          cmocka_unit_test(disparity_stays_at_one_either_way_and_every_symbol_decodes),
          cmocka_unit_test(every_other_symbol_is_a_code_or_a_disparity_error),
          cmocka_unit_test(no_run_is_over_five_and_commas_start_only_comma_symbols),
          cmocka_unit_test(all_268_characters_match_a_published_table),
          cmocka_unit_test(a_captured_ethernet_stream_aligns_and_decodes))
