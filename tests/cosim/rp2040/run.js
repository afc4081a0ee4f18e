// Runs a program in rp2040js, with parts_tool on its pins and its UART on standard input and output.
//
// usage: node run.js FIRMWARE.bin CLOCKS.h SECONDS PARTS_TOOL [ARGUMENT]...
//
// The wiring is that of the header's comment. The run ends at a breakpoint, after the simulated
// seconds, or when the input closes after it has brought something. The status is parts_tool's.
'use strict';
const { execFileSync, spawn } = require('child_process');
const fs = require('fs');
const { GPIOPinState, Simulator } = require('rp2040js');

const [firmware, headerPath, seconds, ...tool] = process.argv.slice(2);
const header = fs.readFileSync(headerPath, 'utf8');
const clockHz = Number(header.match(/CLOCKS_CLOCK_HZ (\d+)/)[1]);
const RAM = 0x20000000, RAM_END = 0x20042000, FIRST_ADC_PIN = 26, ADC_CODES = 4096, ADC_VOLTS = 3.3;

// The models answer while the emulator waits, so the pipes to them are read and written directly.
execFileSync('sh', ['-c', 'rm -f to_parts from_parts; mkfifo to_parts from_parts']);
const parts = spawn('sh', ['-c', 'exec "$@" <to_parts >from_parts', 'sh', ...tool], { stdio: ['ignore', 'ignore', 'inherit'] });
const toParts = fs.openSync('to_parts', 'w');
const fromParts = fs.openSync('from_parts', 'r');
parts.on('exit', (status) => process.exit(status ?? 2));

let cycle = 0;
let unsent = '';
const reply = Buffer.alloc(64);

function tell(words) {
    unsent += `${Math.floor((cycle * 1e12) / clockHz)} ${words}\n`;
}

function flush() {
    fs.writeFileSync(toParts, unsent);
    unsent = '';
}

function ask(what) {
    tell(`read ${what}`);
    flush();
    return Number(reply.toString('ascii', 0, fs.readSync(fromParts, reply)));
}

const { rp2040, clock } = new Simulator();
const busPins = [];
for (const [, number, name] of header.matchAll(/^\/\/ +GP(\d+) +(\w+)/gm)) {
    const pin = rp2040.gpio[Number(number)];
    const bit = name.match(/^(?:D|DB|OP)(\d+)$/);

    if (bit) busPins.push([pin.index, Number(bit[1])]);
    if (pin.index >= FIRST_ADC_PIN) continue;
    pin.addListener((state) => {
        const isDriven = state === GPIOPinState.High || state === GPIOPinState.Low;
        tell(`${name} ${isDriven ? state : 'z'}`);
        pin.setInputValue(state === GPIOPinState.High); // a pad reads its own output
    });
}

// Only the PIO's `in pins` asks for these.
Object.defineProperty(rp2040, 'gpioValues', {
    get() {
        const bus = ask('bus');
        return busPins.reduce((word, [pin, bit]) => word | ((rp2040.gpio[pin].inputEnable & (bus >> bit)) << pin), 0);
    },
});

const convert = rp2040.adc.onADCRead;
rp2040.adc.onADCRead = (channel) => {
    const code = Math.floor((ask('volts') / ADC_VOLTS) * ADC_CODES);
    rp2040.adc.channelValues[0] = Math.max(0, Math.min(ADC_CODES - 1, code));
    convert(channel);
};

let printed = [];
let received = [];
let hasInput = false;
let isRunning = true;
rp2040.uart[0].onByte = (byte) => printed.push(byte);
rp2040.onBreak = () => { isRunning = false; };
process.stdin.on('data', (bytes) => { hasInput = true; received.push(...bytes); });
process.stdin.on('end', () => { isRunning &&= !hasInput; });
process.stdin.on('error', () => { isRunning = false; });

// The PIO keeps time only if it is stepped with the core. It counts an instruction's delay, and
// leaves the waiting to its caller.
const [pio] = rp2040.pio;
pio.run = () => {};
const due = pio.machines.map(() => 0);

function stepPio() {
    for (let i = 0; i < due.length; i++) {
        const machine = pio.machines[i];
        if (!machine.enabled || cycle < due[i]) continue;

        const before = machine.cycles;
        const wasWaiting = machine.waiting;
        machine.step();
        due[i] = cycle + (wasWaiting ? 1 : machine.cycles - before);
    }
    pio.checkChangedPins();
}

rp2040.sram.set(fs.readFileSync(firmware));
rp2040.core.SP = RAM_END;
rp2040.core.PC = RAM;

function runSlice() {
    for (const end = cycle + 50000; isRunning && cycle < end; ) {
        for (let cycles = rp2040.core.executeInstruction(); cycles > 0; cycles--, cycle++) {
            stepPio();
            clock.tick(1e9 / clockHz);
        }
    }
    flush();
    while (received.length > 0 && !rp2040.uart[0].rxFIFO.full) rp2040.uart[0].feedByte(received.shift());
    process.stdout.write(Buffer.from(printed));
    printed = [];
    if (isRunning && cycle < seconds * clockHz) setImmediate(runSlice);
    else process.stdout.write('', () => fs.closeSync(toParts));
}

runSlice();
