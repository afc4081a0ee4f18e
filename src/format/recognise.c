#include "format/recognise.h"

#include "format/archive.h"
#include "format/bytes.h"

#include <string.h>
#include <strings.h>

enum { START_BYTES = 2048 };

typedef struct file_start {
    uint8_t bytes[START_BYTES]; /* padded with zeros */
    const char *name;
    afe_file_use use;
} file_start;

typedef struct known_format {
    const char *what;
    const char *advice;
    unsigned uses; /* those that it is read for */

    /* One of these three tells it. */
    const char *magic; /* a dot stands for any byte */
    size_t magic_length;
    const char *member; /* of a ZIP archive */
    bool (*matches)(const file_start *start);
} known_format;

/* In ASCII or in UTF-16. A table of text may start with "Title:" too. */
static bool is_spice_raw(const file_start *start)
{
    char text[START_BYTES + 1] = "";

    for (size_t i = 0, length = 0; i < START_BYTES; i++) {
        if (start->bytes[i] != 0 && start->bytes[i] < 0x80)
            text[length++] = (char)start->bytes[i];
    }
    return strncmp(text, "Title:", 6) == 0 && strstr(text, "No. Variables:");
}

/* Two bytes are little evidence, and a camera's stream may well start with 0xA5A5. */
static bool is_older_rigol(const file_start *start)
{
    const char *dot = strrchr(start->name, '.');

    return (start->bytes[0] == 0xA5 || start->bytes[0] == 0xA1) && start->bytes[1] == 0xA5 &&
           (start->use != AFE_FOR_FRAMES || (dot && strcasecmp(dot, ".wfm") == 0));
}

/*
 * Siglent has no magic number. After up to two words, by version, come four words that are 1 for
 * each channel that is on. Then comes the first one's scale: a double, and an SI prefix's number.
 */
static bool is_siglent(const file_start *start)
{
    enum { MICRO = 6, KILO = 9 };

    for (const uint8_t *at = start->bytes; at <= start->bytes + 8; at += 4) {
        const double scale = afe_load_real(at + 16, 8, false);
        const uint64_t prefix = afe_load_uint(at + 24, 4, false);
        uint64_t channels = 0;

        for (size_t i = 0; i < 4; i++)
            channels |= afe_load_uint(at + 4 * i, 4, false);
        if (channels == 1 && scale >= 1e-6 && scale <= 1e9 && prefix >= MICRO && prefix <= KILO)
            return true;
    }
    return false;
}

#define MAGIC(text) .magic = (text), .magic_length = sizeof(text) - 1

#define SAVE_CSV "save the waveform as CSV, for 'afekit digitize'"
#define FST_TO_VCD "convert it with GTKWave's 'fst2vcd FILE > FILE.vcd'"
#define USE_CHECK "give it to 'afekit check'"
#define USE_DOCTOR "give it to 'afekit doctor'"
#define SAVE_ARRAY "save the array as .npy or CSV"

static const known_format formats[] = {
    {"a Rigol oscilloscope's .wfm file", SAVE_CSV, MAGIC("\x01\xFF\xFF\xFF.\xA5")},
    {"a Rigol oscilloscope's .wfm file", SAVE_CSV, .matches = is_older_rigol},
    {"a Rigol oscilloscope's .bin file", SAVE_CSV, MAGIC("RG0......\0\0\0")},
    {"a Keysight oscilloscope's .bin file", SAVE_CSV, MAGIC("AG0......\0\0\0")},
    {"a Keysight oscilloscope's .bin file", SAVE_CSV, MAGIC("AG1......\0\0\0")},
    {"a Siglent oscilloscope's .bin file", SAVE_CSV, .matches = is_siglent},
    {"an Owon oscilloscope's .bin file", SAVE_CSV, MAGIC("SPBXDS")},
    {"a Tektronix oscilloscope's .wfm file", SAVE_CSV, MAGIC("..:WFM#")},
    {"a Tektronix oscilloscope's .isf file", SAVE_CSV, MAGIC(":WFMP")},
    {"a Tektronix oscilloscope's .isf file", SAVE_CSV, MAGIC(":WFMO")},
    {"a LeCroy oscilloscope's .trc file", SAVE_CSV, MAGIC("#9.........WAVEDESC")},
    {"a LeCroy oscilloscope's .trc file", SAVE_CSV, MAGIC("WAVEDESC")},

    /* FST starts with a header block of 329 bytes, or with two lengths if it is wrapped in gzip. */
    {"an FST file", FST_TO_VCD, MAGIC("\0\0\0\0\0\0\0\x01\x49")},
    {"an FST file", FST_TO_VCD, MAGIC("\xFE\0\0..............\x1F\x8B")},
    {"GHDL's GHW file", "run GHDL again with its vcd option, to get a VCD file",
     MAGIC("GHDLwave\n")},
    {"a Saleae session", "in Logic 2, choose File > Export Raw Data, as CSV or binary",
     .member = "meta.json"},
    {"a DSView session", "in DSView, choose File > Export, as VCD or CSV", .member = "header"},

    {"an Excel workbook", "save the sheet as CSV", .member = "xl/workbook.xml"},
    {"a MATLAB file", SAVE_ARRAY, MAGIC("MATLAB ... MAT-file")},
    {"an HDF5 file", SAVE_ARRAY, MAGIC("\x89HDF\r\n")},
    {"compressed with xz", "unpack it first",
     MAGIC("\xFD"
           "7zXZ\0")},
    {"compressed with bzip2", "unpack it first", MAGIC("BZh.1AY&SY")},
    {"compressed with Zstandard", "unpack it first", MAGIC("\x28\xB5\x2F\xFD")},

    /* These are read, by some commands. */
    {"compressed with gzip", "unpack it, or pipe it in, as in 'zcat FILE | afekit COMMAND -'",
     AFE_FOR_FRAMES, MAGIC(AFE_GZIP_MAGIC)},
    {"a simulator's raw file", "give it to 'afekit digitize'", AFE_FOR_WAVES,
     .matches = is_spice_raw},
    {"a Vivado ILA capture", USE_CHECK, AFE_FOR_CAPTURES, .member = "waveform.vcd"},
    {"a sigrok session", USE_CHECK ", or export an analog channel as CSV", AFE_FOR_CAPTURES,
     .member = "metadata"},
    {"Saleae's binary export", USE_CHECK ", or export an analog channel as CSV", AFE_FOR_CAPTURES,
     MAGIC("<SALEAE>")},
    {"a NumPy array", USE_DOCTOR ", or save it as CSV", AFE_FOR_FRAMES, MAGIC("\x93NUMPY")},
    {"a FITS file", USE_DOCTOR, AFE_FOR_FRAMES, MAGIC("SIMPLE  =")},
    {"a ZIP archive", "unpack it first", AFE_FOR_FRAMES | AFE_FOR_CAPTURES, MAGIC(AFE_ZIP_MAGIC)},
};

static bool is_format(const known_format *format, const file_start *start, afe_archive *archive)
{
    if (format->member)
        return archive->file && afe_archive_select(archive, format->member);
    if (format->matches)
        return format->matches(start);
    for (size_t i = 0; i < format->magic_length; i++) {
        if (format->magic[i] != '.' && (uint8_t)format->magic[i] != start->bytes[i])
            return false;
    }
    return true;
}

static bool read_start(file_start *start, const afe_input *input)
{
    return input->file && fseek(input->file, 0, SEEK_SET) == 0 &&
           fread(start->bytes, 1, sizeof start->bytes, input->file) > 0;
}

bool afe_input_is_spice_raw(const afe_input *input)
{
    file_start start = {0};
    return read_start(&start, input) && is_spice_raw(&start);
}

bool afe_input_check_format(const afe_input *input, afe_file_use use, afe_error *error)
{
    file_start start = {.name = input->name, .use = use};
    afe_archive archive = {0};
    const known_format *found = NULL;

    if (!read_start(&start, input))
        return true;
    if (afe_input_starts_with(input, AFE_ZIP_MAGIC) &&
        !afe_archive_open(&archive, input->file, error))
        return false;
    for (size_t i = 0; !found && i < sizeof formats / sizeof formats[0]; i++)
        found = is_format(&formats[i], &start, &archive) ? &formats[i] : NULL;
    afe_archive_close(&archive);
    return !found || (found->uses & use) ||
           afe_fail(error, "it is %s; %s", found->what, found->advice);
}
