/* wave_tool FILE CHANNEL: writes the points that were read, as pairs of doubles. */
#include "format/wave/wave.h"

int main(int count, char **words)
{
    const afe_wave_setup setup = {.channel = count > 2 ? words[2] : NULL, .gain = 1};
    afe_error error;
    afe_wave *wave = afe_wave_open(words[1], &setup, &error);

    if (!wave) {
        fprintf(stderr, "%s\n", error.text);
        return 2;
    }
    for (uint64_t i = 0; i < wave->count; i++) {
        const afe_point point = afe_wave_point(wave, i);
        fwrite(&point, sizeof point, 1, stdout);
    }
    afe_wave_close(wave);
    return 0;
}
