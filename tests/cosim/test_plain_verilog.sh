#!/usr/bin/env bash
# A Verilog design means the same with afekit's flags. The simulator without them is the reference.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

read -ra icarus_flags < <("$build/afekit-flags" iverilog)
read -ra verilator_flags < <("$build/afekit-flags" verilator)

with_afekit() { iverilog "${icarus_flags[@]}" "$@" && vvp -N a.out; }

# usage: unchanged EXPECTED IVERILOG_ARGUMENT...
unchanged() {
    iverilog "${@:2}"
    equal "$(vvp -N a.out | xargs)" "$1"
    exits 0 with_afekit "${@:2}"
    equal "$(xargs <stdout)" "$1"
}

mkdir library
cat >library/decoder.v <<'END'
module decoder(output reg idle, output reg [1:0] lanes);
    `include "state.vh"
    always @* idle = !state;
    genvar i;
    generate for (i = 0; i < 2; i = i + 1) begin : lane
        reg [3:0] byte = 5 * i;
        always @* lanes[i] = byte == 5;
    end endgenerate
endmodule
END
echo 'reg state = 0;' >state.vh
# Its name is a model's, its identifiers are SystemVerilog's keywords, and its nets are implicit.
cat >adc.v <<'END'
module adc;
    reg bit = 1, do;
    wire [1:0] int;
    always @* do = bit;
    decoder final (priority, int);
    initial #3 $display("%b %b %b %0t", do, priority, int, $realtime);
endmodule
END
unchanged "1 1 10 3" adc.v library/decoder.v
unchanged "1 1 10 3" -g2001 -u adc.v library/decoder.v
unchanged "1 1 10 3" -y library adc.v

cat >order.v <<'END'
module order;
    reg state = 0, idle;
    always @* idle = !state;
    initial #1 $display("%b", idle);
endmodule
END
unchanged 1 order.v
unchanged x -g2012 order.v

# Beside such a design, a SystemVerilog bench keeps its own rules, whatever its file is called.
cat >bench.sv <<'END'
`timescale 1ns / 1ps
`default_nettype none
module bench;
    int state = 0;
    logic idle;
    always @* idle = !state;
    afekit_adc #(.IDEAL(1)) model (.AIN(1.0), .TRIG(1'b0), .BUSY(), .D());
    adc own ();
    initial #1 $display("%b %0d", idle, model.errors);
endmodule
END
cp bench.sv bench.v
for bench in bench.sv bench.v; do
    exits 0 with_afekit adc.v library/decoder.v "$bench"
    equal "$(xargs <stdout)" "x 0 1 1 10 3000000000000"
done

exits 0 with_afekit -M files.txt adc.v library/decoder.v bench.sv
xargs ls <files.txt | grep -q afekit.sv

# The note gives the real mistake, which the keywords would hide.
sed '6s/#3/#3 +/' adc.v >typo.v
if iverilog "${icarus_flags[@]}" typo.v library/decoder.v 2>stderr; then fail "a typo compiles"; fi
grep -q "typo.v was read as SystemVerilog. As Verilog it gives: typo.v:6: syntax error" stderr

sed -i 's/(priority, /(idle, /; s/do, priority/do, idle/; s/reg bit/wire idle; reg bit/' adc.v
exits 0 verilator --lint-only "${verilator_flags[@]}" --default-language 1364-2001 +1800-2012ext+sv \
    -Wno-TIMESCALEMOD -Wno-WIDTH bench.sv adc.v library/decoder.v
exits 0 verilator --lint-only "${verilator_flags[@]}" --default-language 1364-2001 adc.v library/decoder.v
