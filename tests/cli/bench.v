// An AD9826 under a hand-written controller, for 'afekit check'. The bus is driven from the
// datasheet's figures: each code comes three ADCCLK cycles late, high byte first.
`timescale 1ns / 100ps
module bench;
    parameter CLOCKS = 3;      // of ADCCLK in a pixel
    parameter LAST_LINE = 5;   // pixels; the others have 5
    parameter FRAME_BITS = 16;

    reg spi_cs_n = 1, sck = 0, mosi = 1'bz, adc_clk = 0, cdsclk1 = 0, cdsclk2 = 0;
    reg [7:0] afe_data;
    real temperature = 21.5;
    integer conversion = 0, line, i;

    task write(input [15:0] frame);
        begin
            #100 spi_cs_n = 0;
            for (i = 15; i >= 16 - FRAME_BITS; i = i - 1) begin
                mosi = frame[i];
                #60 sck = 1;
                #60 sck = 0;
            end
            #60 spi_cs_n = 1;
            mosi = 1'bz;
        end
    endtask

    task pixel;
        begin
            #40 cdsclk1 = 1;
            #40 cdsclk1 = 0;
            #20 cdsclk2 = 1;
            #40 cdsclk2 = 0;
            repeat (CLOCKS) begin
                adc_clk = 1;
                afe_data <= #6 conversion < 3 ? 8'hxx : conversion - 3;
                #50 adc_clk = 0;
                afe_data <= #6 conversion < 3 ? 8'hxx : 8'hA5;
                conversion = conversion + 1;
                #50;
            end
        end
    endtask

    initial begin
        $dumpfile("bench.vcd");
        $dumpvars;
        write(16'h1040); // blue first
        write(16'h302E);
        for (line = 0; line < 4; line = line + 1)
            #3000 repeat (line == 2 ? LAST_LINE : 5) pixel;
        #100 $finish;
    end
endmodule
