#!/usr/bin/env bash
# doctor and measure on real CCDs.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"
need_corpus

# The figures of the EMVA's reference implementation, within 0.5 %.
exits 0 afekit measure "$corpus/emva1288/EMVA1288_Data_subset.txt" --json
holds '[.system_gain_dn_per_e / 0.27949, .quantum_efficiency_percent / 45.31, .dark_noise_e / 10.95,
        .saturation_e / 14027, .dynamic_range_db / 61.72] | all(near(1; 0.005))'

# The same images as plain pairs. Saturation is then where the noise has collapsed, a step further.
exits 0 afekit measure "$corpus"/emva1288/images/*.png --json
holds '[.system_gain_dn_per_e / 0.27949, .dark_noise_e / 10.95] | all(near(1; 0.005))'
holds '(.saturation_e - 14027 | fabs) < .saturation_uncertainty_e and .pairs == 16'

# Nine dim lines of a fluorescent lamp, whose spectral lines flicker apart, give no gain.
exits 0 afekit measure "$corpus/ccd/tcd1304_16bit_10frames.lccd" --json
holds '.pairs == 4 and .system_gain_dn_per_e == null and .findings[0].rule == "no-shot-noise"'

# The last exposure is wholly saturated.
exits 1 afekit doctor "$corpus"/emva1288/images/*.png --json
holds '[.frames[] | select(.findings != []) | .name[-18:-13] + " " + .findings[].rule] ==
       ["b_041 clipped-white", "b_041 clipped-white"]'

exits 1 afekit doctor "$corpus/ccd/tcd1304_16bit_10frames.lccd" --json -o lines.csv
holds '[.findings[].rule] == ["bad-first-line"]'
holds '.frames[0] | .width == 3664 and .height == 10 and .polarity == "rising"'
holds '.frames[0].regions | .dummy + .shielded | . >= 13 and . <= 16'
exits 0 afekit doctor lines.csv --json
holds '.findings == [] and .frames[0].height == 9'

exits 0 afekit doctor "$corpus/ccd/tcd1304_spectrum_pwl.txt" --json
holds '.frames[0].polarity == "falling"'
exits 0 afekit doctor "$corpus"/photos/*.png
