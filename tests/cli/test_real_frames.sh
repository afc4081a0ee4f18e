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
holds '[.findings[] | .severity + " " + .rule] == ["error bad-first-line", "warning lost-sample"]'
# In a plot of the file, every peak of these three lines lies one pixel before the others'.
holds '.findings[1].message | contains(": 3, 6, 7")'
holds '.frames[0] | .width == 3664 and .height == 10 and .polarity == "rising"'
holds '.frames[0].regions | .dummy + .shielded | . >= 13 and . <= 16'
exits 0 afekit doctor lines.csv --json
holds '[.findings[].rule] == ["lost-sample"] and .frames[0].height == 9'

exits 0 afekit doctor "$corpus/ccd/tcd1304_spectrum_pwl.txt" --json
holds '.frames[0].polarity == "falling"'
exits 0 afekit doctor "$corpus"/photos/*.png

# finds STATUS FILE RULE...: a camera's or a spectrometer's file gets these findings, in this order.
finds() {
    exits "$1" afekit doctor "$corpus/frames/$2" --json
    holds "[.findings[].rule] | join(\" \") == \"${*:3}\""
}

for sound in avantes_scope.trt mic_stack.tif mic_worms_bf.tif msum_neon.fit oo_jaz_lightr.jaz \
    oo_maya_dark.txt oo_pi_lit.txt panoptes_bayer.fits.fz saao_overscan.fits sprat_std.fits.gz \
    stis_raw_mef.fits wasatch_scope.csv wfpc2_mef.fits; do
    finds 0 "$sound"
done
finds 0 sprat_dark.fits.gz hot-pixels
finds 0 oo_maya_cal04.txt hot-pixels
finds 0 mic_staph.tif clipped-white
finds 0 tcd_pyccd_newout.dat periodic-noise flat-line
finds 1 tcd_h7_bg.npz missing-codes first-sample row-noise
finds 1 tcd_h7_early.npz missing-codes stray-lines first-sample odd-even row-noise
