#!/usr/bin/env bash
# afekit measure, on a camera and on records that NumPy makes.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

# 0.25 DN/e-, 50 % efficient, 8 e- of dark noise, 3 e- of DSNU and 1.5 % of PRNU.
mkdir "my frames"
numpy '
dice = np.random.default_rng(1)
dsnu, prnu = dice.normal(0, 3, (128, 128)), dice.normal(1, 0.015, (128, 128))
with open("camera.txt", "w", newline="\r\n") as f:
    print("# made up\nv 3.1\nn 12 128 128", file=f)
    for step, count in [(step, 2) for step in range(1, 21)] + [(8, 16)]:
        for photons in 1800 * step, 0:
            print(f"b {step}000000,0 {photons}" if photons else f"d {step}000000,0", file=f)
            for i in range(count):
                electrons = dice.poisson(photons * prnu / 2) + dice.normal(dsnu, 8)
                np.save(f"my frames/{step}-{photons}-{count}-{i}", np.minimum(np.round(electrons / 4 + 40), 4095))
                print(f"i my frames\\{step}-{photons}-{count}-{i}.npy", file=f)
wave = 2047.5 + 2040 * np.sin(np.arange(8192) * 0.7310)
np.savetxt("sine.csv", np.c_[np.arange(8192), np.round(wave)], "%d", ",", header="n,code", comments="")
(np.round(wave).astype("<u2") << 4).tofile("left.bin")
ramp = np.clip(np.floor(np.linspace(-3, 259, 26200)), 0, 255)
np.save("ramp.npy", np.where(ramp == 128, 127, ramp).astype("u1"))
np.save("coherent.npy", np.round(2047.5 + 2000 * np.sin(np.arange(99999) * np.pi / 32 + 1)))
np.savetxt("noise.txt", dice.integers(0, 255, 999), "%d")
np.savetxt("volts.txt", wave / 1000)'

exits 0 afekit measure camera.txt --json -o points.csv
holds '.system_gain_dn_per_e | near(0.25; 0.003)'
holds '.quantum_efficiency_percent | near(50; 0.6)'
holds '.dark_noise_e | near(8; 0.15)'
holds '.saturation_e | near(15300; 200)'
holds '(.dsnu_e | near(3; 0.1)) and (.prnu_percent | near(1.5; 0.04))'
holds '.linearity_max_percent < 0.05 and .linearity_min_percent > -0.05'
equal "$(wc -l <points.csv)" 21
exits 0 afekit measure camera.txt --report camera.html
grep -qiE 'system gain +0\.2[45]' stdout || fail "$(cat stdout)"
grep -q '<polyline' camera.html

for record in sine.csv left.bin; do
    exits 0 afekit measure --sine $record --json
    holds '.bits == 12 and (.enob | near(12; 0.03)) and (.sinad_db | near(73.98; 0.2))'
    holds '[.findings[].rule] == ["short-record"]'
    holds '[to_entries[] | select(.value == null).key] | contains(["dnl_lsb", "inl_lsb", "missing_codes"])'
done
exits 0 afekit measure --sine coherent.npy --json
holds '[.findings[].rule] == ["few-phases"] and .enob > 11.5 and (has("dnl_lsb") | not)'
exits 1 afekit measure --ramp ramp.npy --json -o codes.csv
holds '.missing_codes == 1 and .dnl_min_lsb == -1 and (.dnl_max_lsb | near(1; 0.02))'
grep -q '^128,0,-1.0000,' codes.csv

/usr/bin/python3 -B "$tests/cli/records.py" "$program" 40
/usr/bin/python3 -B "$tests/cli/photon_transfer.py" "$program" 40

exits 0 afekit measure --chip xrd9824 --parts 2 --seed 7 --json -o parts.csv
holds '[.parts[].seed] == [7, 8] and .parts[0].inl_lsb != .parts[1].inl_lsb'
holds '.datasheet | .typical.inl_lsb == 6 and .max.dnl_max_lsb == 2.3 and .min.gain_error_percent == -5'
holds '(.gains | length) == 64 and (.offsets_mv | length) == 256'
equal "$(cut -d, -f1 parts.csv | xargs)" "seed 7 8"
exits 0 afekit measure --chip xrd98l23 --param gain_error=40% --json
holds '[.findings[].rule] == ["outside-datasheet"]'

sed 's/^d 3000000/d 3000001/' camera.txt >no-dark.txt
sed 's/^n 12 128/n 12 100/' camera.txt >size.txt
sed '5d' camera.txt >single.txt
refused "give one of" afekit measure
refused "give one of" afekit measure camera.txt --chip ad9826
refused "need --chip" afekit measure camera.txt --ideal
refused "no dark pair has the exposure of 3000000 ns" afekit measure no-dark.txt
refused "not one grey frame of 100 x 128" afekit measure size.txt
refused "line 6: the series that ends here" afekit measure single.txt
refused "--ramp or --sine" afekit measure sine.csv
refused "one frame shows no temporal noise" afekit measure "my frames/1-0-2-0.npy"
refused "no two frames in a row" afekit measure "my frames"/{1-0,9-16200}-2-0.npy
refused "no two frames in a row" afekit measure "my frames"/1-0-2-{0,0}.npy
refused "before it are 128 x 128" afekit measure "my frames/1-0-2-0.npy" lines.npy
refused "the sensor's have 3694" afekit measure sine.csv --sensor tcd1304
refused "--dark takes two" afekit measure --dark "my frames"/1-0-2-0.npy "my frames"/1-1800-2-?.npy
refused "for plain frames or lines" afekit measure camera.txt --dark lines.npy
refused "is the input" afekit measure ramp.npy lines.npy -o lines.npy
refused "no sine" afekit measure --sine noise.txt
refused "not codes" afekit measure --sine volts.txt
refused "is the input" afekit measure camera.txt -o "my frames/1-0-2-0.npy"
