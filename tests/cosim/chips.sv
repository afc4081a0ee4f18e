// Writes a register of each chip, converts a known voltage, and expects the datasheet's code.
`timescale 1us / 1ns
module chips;
    reg load = 1, clock = 0, data = 0, drives = 1, synch = 0, conversion = 0, sample = 0, black = 0;
    real video = 0.5, ccd = 1.0;
    int passed = 0;

    task automatic send(input [15:0] frame);
        #1 load = 0;
        for (int i = 15; i >= 0; i--) begin
            data = frame[i];
            #1 clock = 1;
            #1 clock = 0;
        end
        #1 load = 1;
        #1;
    endtask

    task automatic check(input string chip, input int code, input int expected);
        if ((code >= expected - 1 && code <= expected + 1) !== 1'b1) $fatal(1, "%s gives %0d, not %0d", chip, code, expected);
        passed++;
    endtask

    // ---- One channel, SHA, 2 V, and a gain code of 63, which is 6 V/V.
    reg adi_on = 0;
    wire ad_sdata = drives ? data : 1'bz;
    wire ht_sdata = data;
    wire [7:0] ad_bus, ht_bus;
    reg [15:0] ad_code, ht_code;

    ad9826 #(.IDEAL(1)) ad (.VINR(0.25), .VING(0.0), .VINB(0.0), .OFFSET(0.0), .CDSCLK1(1'b0), .CDSCLK2(sample & adi_on),
        .ADCCLK(conversion & adi_on), .OEB(1'b0), .SLOAD(load | !adi_on), .SCLK(clock), .SDATA(ad_sdata), .D(ad_bus));
    ht82v24 #(.IDEAL(1)) ht (.VINR(0.125), .VING(0.0), .VINB(0.0), .OFFSET(0.0), .CDSCLK1(1'b0), .CDSCLK2(sample & adi_on),
        .ADCCLK(conversion & adi_on), .OE(1'b0), .SLOAD(load | !adi_on | !drives), .SCLK(clock), .SDATA(ht_sdata), .D(ht_bus));

    task automatic try_adi;
        adi_on = 1;
        send(16'h0048);
        send(16'h203F);
        repeat (6) begin
            #1 sample = 1;
            #1 sample = 0;
            #1 conversion = 1;
            #1 {ad_code[15:8], ht_code[15:8]} = {ad_bus, ht_bus};
            conversion = 0;
            #1 {ad_code[7:0], ht_code[7:0]} = {ad_bus, ht_bus};
        end
        check("ad9826", int'(ad_code), 49152);
        check("ht82v24", int'(ht_code), 24576);
        adi_on = 0;
    endtask

    // ---- A gain code of 7 is 2 V/V, and the power-on offset takes 0.8 mV or 0.5 mV off.
    reg exar_on = 0;
    wire [7:0] x24_bus = synch && drives ? {load, data, clock, 5'bz} : 8'bz;
    wire [7:0] l23_bus = synch && drives ? {load, data, clock, 5'bz} : 8'bz;
    reg [13:0] x24_code;
    reg [7:0] l23_code;

    xrd9824 #(.IDEAL(1), .STOP_ON_ERROR(0)) x24 (.RED(video), .GRN(0.0), .BLU(0.0), .VDCEXT(0.0),
        .ADCCLK(conversion | !exar_on), .CLAMP(1'b0), .SYNCH(synch), .DB(x24_bus));
    xrd98l23 #(.IDEAL(1)) l23 (.RED(video), .GRN(0.0), .BLU(0.0), .VDCEXT(0.0),
        .ADCCLK(conversion | !exar_on), .CLAMP(1'b0), .SYNCH(synch), .DB(l23_bus));

    task automatic try_exar;
        drives = 0;
        #1 synch = 1;
        #1 drives = 1;
        send({3'd0, 6'd7, 2'b0, 5'b0});
        if (x24.errors != 0) $fatal(1, "the xrd9824 has an error too early");
        send({3'd7, 8'h80, 5'b0}); // what the XRD98L23 must have, and the XRD9824 must not
        drives = 0;
        #1 synch = 0;
        conversion = 1;
        #1 exar_on = 1;
        repeat (12) begin
            #1 conversion = 0;
            #1 {x24_code[13:6], l23_code} = {x24_bus, l23_bus};
            conversion = 1;
            #1 x24_code[5:0] = x24_bus[7:2];
        end
        check("xrd9824", int'(x24_code), 4889);
        check("xrd98l23", int'(l23_code), 115);
        check("the xrd9824's errors", 10 * x24.errors, 10);
        exar_on = 0;
    endtask

    // ---- 8 dB more gain adds to a step of 0.1 V, which is 61 codes at 5 V and 102 at 3 V.
    reg area_on = 0;
    wire [9:0] area_bus[4];
    int dark[4];

    `define AREA(name, index) \
    wire [9:0] bus_``name; \
    assign area_bus[index] = bus_``name; \
    name #(.IDEAL(1)) area_``name (.In_Neg(ccd), .In_Pos(0.0), .TESTVIN(0.0), .SHP(black), .SHD(sample & area_on), \
        .RSTCCD(conversion & area_on), .CLAMP(1'b0), .EnableCal(1'b0), .CLK_POL(1'b1), .OE(1'b0), .STBY1(1'b1), .STBY2(1'b1), \
        .RESET(1'b0), .LOAD(load | !area_on), .SCLK(clock), .SDI(data), .VDD(1'b1), .DVDD(1'b1), .DB(bus_``name), .OVER(), .UNDER());
    `AREA(xrd9855, 0)
    `AREA(xrd9856, 1)
    `AREA(xrd98l55, 2)
    `AREA(xrd98l56, 3)

    task automatic area_pixels(input real signal);
        repeat (8) begin
            #1 conversion = 1;
            ccd = 1.0;
            #1 conversion = 0;
            #1 black = 1;
            #1 black = 0;
            #1 ccd = 1.0 - signal;
            sample = 1;
            #1 sample = 0;
        end
    endtask

    task automatic try_area;
        conversion = 0;
        #1 area_on = 1;
        send(16'h0040);
        area_pixels(0.05);
        for (int i = 0; i < 4; i++) dark[i] = int'(area_bus[i]);
        area_pixels(0.15);
        for (int i = 0; i < 4; i++) check("an XRD9855", int'(area_bus[i]) - dark[i], i < 2 ? 153 : 256);
    endtask

    // ---- One channel without CDS, 0.26 V on VRLC and a gain of 1: figures 19, 20 and 24.
    reg sen = 0, sck = 0, mclk = 0, vsmp = 0;
    wire [7:0] wm_bus;
    reg [15:0] wm_code;

    wm8199 #(.IDEAL(1)) wm (.RINP(1.26), .GINP(0.0), .BINP(0.0), .VRLC(0.0), .MCLK(mclk), .VSMP(vsmp), .RLC(1'b0),
        .OEB(1'b0), .SEN(sen), .SCK(sck), .SDI(data), .OP(wm_bus));

    task automatic wm_clock;
        #1 sck = 1;
        #1 sck = 0;
    endtask

    task automatic wm_send(input [13:0] frame);
        for (int i = 13; i >= 0; i--) begin
            data = frame[i];
            wm_clock;
        end
        #1 sen = 1;
        #1 sen = 0;
    endtask

    task automatic try_wolfson;
        wm_send(14'h0135);
        wm_send(14'h0310);
        wm_send(14'h2B4B);
        for (int i = -1; i <= 17; i++) begin
            #1 mclk = 1;
            #1 {mclk, vsmp} = {1'b0, (i + 1) % 6 == 0};
            #1 wm_code = {wm_code[7:0], wm_bus};
        end
        check("wm8199", int'(wm_code), 21867);
        wm_send(14'h1700);
        repeat (8) begin
            #1 wm_code = {wm_code[14:0], wm_bus[7]};
            wm_clock;
        end
        check("wm8199's revision", 10 * int'(wm_code[7:0]), 650);
    endtask

    // ---- A pair of ISL34341s: an I2C write is acknowledged, and pixels cross.
    reg pclk = 0, link_on = 0, pull_scl = 0, pull_sda = 0, acknowledged = 1;
    reg [7:0] x = 0;
    wire scl, sda, far_scl, far_sda;
    pullup (scl), (sda), (far_scl), (far_sda);
    wire [31:0] forward, back;
    wire [7:0] a = x, b = ~x, c = 8'h5A;
    wire [7:0] a_out, b_out, c_out;
    wire hsync = x < 4, vsync = 0, dataen = x >= 8;
    wire hsync_out, vsync_out, dataen_out, pclk_out, status;
    int pixels = 0;

    assign scl = pull_scl ? 1'b0 : 1'bz;
    assign sda = pull_sda ? 1'b0 : 1'bz;
    always #0.05 pclk = link_on & !pclk;
    always @(negedge pclk) x <= x + 1;
    always @(posedge pclk_out) if (dataen_out && b_out == ~a_out && c_out == 8'h5A) pixels++;

    isl34341 serializer (.SCL(scl), .SDA(sda), .PCLK_IN(pclk), .RSTB(1'b1), .VDD_IO(1'b1), .VDD_CR(1'b1), .VIDEO_TX(1'b1),
        .MASTER(1'b0), .HSYNCPOL(1'b0), .VSYNCPOL(1'b0), .TEST_EN(1'b0), .I2CA(4'd1), .STATUS(), .PCLK_OUT(),
        .RGBA(a), .RGBB(b), .RGBC(c), .HSYNC(hsync), .VSYNC(vsync), .DATAEN(dataen), .SERIO_IN(back), .SERIO_OUT(forward));
    isl34341 deserializer (.SCL(far_scl), .SDA(far_sda), .PCLK_IN(pclk), .RSTB(1'b1), .VDD_IO(1'b1), .VDD_CR(1'b1), .VIDEO_TX(1'b0),
        .MASTER(1'b0), .HSYNCPOL(1'b0), .VSYNCPOL(1'b0), .TEST_EN(1'b0), .I2CA(4'd0), .STATUS(status), .PCLK_OUT(pclk_out),
        .RGBA(a_out), .RGBB(b_out), .RGBC(c_out), .HSYNC(hsync_out), .VSYNC(vsync_out), .DATAEN(dataen_out),
        .SERIO_IN(forward), .SERIO_OUT(back));

    task automatic i2c_byte(input [7:0] value);
        for (int i = 8; i >= 0; i--) begin
            #5 pull_scl = 1;
            #2 pull_sda = i > 0 && !value[i - 1];
            #3 pull_scl = 0;
        end
        acknowledged = acknowledged && !sda;
    endtask

    task automatic try_link;
        link_on = 1;
        #5 pull_sda = 1;
        i2c_byte(8'h62);
        i2c_byte(8'h01);
        i2c_byte(8'h55);
        check("isl34341's acknowledge", 10 * int'(acknowledged), 10);
        pixels = 0;
        #25.6 check("isl34341", pixels, 248);
    endtask

    initial begin
        try_adi;
        try_exar;
        try_area;
        try_wolfson;
        try_link;
        $display("%0d checks passed.", passed);
        $finish;
    end
endmodule
