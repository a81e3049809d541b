// The SystemVerilog modules that designs are made of. A module's outputs are those of the clock at
// hand, computed from its registers and inputs; the rising edge then moves its registers on. So no
// operation adds a delay. Reset is synchronous and active low.

const sc_lfsr16 = `// A 16-bit LFSR of period 65535. value is the state after this clock's step.
module sc_lfsr16 #(
    parameter logic [15:0] SEED = 16'hACE1
) (
    input  logic        clk,
    input  logic        rst_n,
    output logic [15:0] value
);
  logic [15:0] state;
  assign value = {state[14:0], state[15] ^ state[13] ^ state[12] ^ state[10]};
  always_ff @(posedge clk) state <= rst_n ? value : SEED;
endmodule
`;

const sc_encoder = `// Emits 1 while its LFSR is below the probability, taken on a scale of 65536.
module sc_encoder #(
    parameter logic [15:0] SEED = 16'hACE1,
    parameter int WIDTH = 16,
    parameter int FRACTION = 16,
    parameter logic SIGNED = 1'b0
) (
    input  logic             clk,
    input  logic             rst_n,
    input  logic [WIDTH-1:0] probability,
    output logic             stream
);
  logic [15:0] sample;
  logic [WIDTH+15:0] level;
  sc_lfsr16 #(.SEED(SEED)) source (.clk(clk), .rst_n(rst_n), .value(sample));
  assign level = {probability, 16'd0} >> FRACTION;
  assign stream = !(SIGNED && probability[WIDTH-1]) && {{WIDTH{1'b0}}, sample} < level;
endmodule
`;

const sc_window = `// last is 1 on every LENGTH-th clock.
module sc_window #(
    parameter int LENGTH = 1024
) (
    input  logic clk,
    input  logic rst_n,
    output logic last
);
  localparam int WIDTH = LENGTH > 1 ? $clog2(LENGTH) : 1;
  logic [WIDTH-1:0] position;
  assign last = position == WIDTH'(LENGTH - 1);
  always_ff @(posedge clk) position <= rst_n && !last ? position + WIDTH'(1) : WIDTH'(0);
endmodule
`;

const sc_popcount = `// The ones of a stream so far in its window, this clock's bit included.
module sc_popcount #(
    parameter int LENGTH = 1024,
    parameter int WIDTH = $clog2(LENGTH + 1)
) (
    input  logic             clk,
    input  logic             rst_n,
    input  logic             stream,
    output logic [WIDTH-1:0] count
);
  logic last;
  logic [WIDTH-1:0] earlier;
  sc_window #(.LENGTH(LENGTH)) window (.clk(clk), .rst_n(rst_n), .last(last));
  assign count = earlier + WIDTH'(stream);
  always_ff @(posedge clk) earlier <= rst_n && !last ? count : WIDTH'(0);
endmodule
`;

const NEURON_PARAMETERS = `    parameter int WIDTH = 16,
    parameter int FRACTION = 8,
    parameter logic signed [WIDTH-1:0] REST = 0,
    parameter logic signed [WIDTH-1:0] RESET = 0,
    parameter logic signed [WIDTH-1:0] THRESHOLD = 256,
    parameter int REFRACTORY = 2,
    parameter logic THRESHOLD_FIRST = 1'b0`;

const sc_lif =
  `// A leaky integrate-and-fire neuron in fixed point. Sums wrap, and products round down.
module sc_lif #(
${NEURON_PARAMETERS}
) (
    input  logic                    clk,
    input  logic                    rst_n,
    input  logic signed [WIDTH-1:0] current,
    input  logic signed [WIDTH-1:0] leak,
    input  logic signed [WIDTH-1:0] gain,
    input  logic signed [WIDTH-1:0] noise,
    output logic                    spike,
    output logic signed [WIDTH-1:0] voltage
);
  localparam int TIMER = REFRACTORY > 0 ? $clog2(REFRACTORY + 1) : 1;
  logic signed [WIDTH-1:0] held, distance, candidate;
  logic signed [2*WIDTH-1:0] leaked, driven;
  logic [TIMER-1:0] waiting, started;
  logic crossed, resting;

  assign distance = REST - held;
  assign leaked = distance * leak;
  assign driven = current * gain;
  assign candidate = held + WIDTH'(leaked >>> FRACTION) + WIDTH'(driven >>> FRACTION) + noise;
  assign crossed = candidate >= THRESHOLD;
  // With THRESHOLD_FIRST, a crossing starts the refractory period before that period is looked at.
  assign started = THRESHOLD_FIRST && crossed ? TIMER'(REFRACTORY) : waiting;
  assign resting = started != TIMER'(0);
  assign spike = crossed && !resting;
  assign voltage = resting ? REST : crossed ? RESET : candidate;

  always_ff @(posedge clk) begin
    held <= rst_n ? voltage : REST;
    if (!rst_n) waiting <= TIMER'(0);
    else if (resting) waiting <= started - TIMER'(1);
    else if (spike) waiting <= TIMER'(REFRACTORY);
  end
endmodule
`;

const sc_dense =
  `// A layer of neurons, each with its own row of weights. A neuron's current rises from CURRENT_MIN
// to CURRENT_MAX with the share of its synapses that give a 1. Each window starts at rest.
module sc_dense #(
    parameter int INPUTS = 1,
    parameter int NEURONS = 1,
    parameter int LENGTH = 1024,
    parameter int INPUT_SEED = 'hACE1,
    parameter int INPUT_WIDTH = 16,
    parameter int INPUT_FRACTION = 16,
    parameter logic INPUT_SIGNED = 1'b0,
    parameter int WEIGHT_SEED = 'hBEEF,
    parameter int WEIGHT_WIDTH = 16,
    parameter int WEIGHT_FRACTION = 16,
    parameter logic WEIGHT_SIGNED = 1'b0,
    parameter int CURRENT_MIN = 0,
    parameter int CURRENT_MAX = 256,
${NEURON_PARAMETERS}
) (
    input  logic                                   clk,
    input  logic                                   rst_n,
    input  logic [INPUTS*INPUT_WIDTH-1:0]          values,
    input  logic [NEURONS*INPUTS*WEIGHT_WIDTH-1:0] weights,
    input  logic [WIDTH-1:0]                       leak,
    input  logic [WIDTH-1:0]                       gain,
    output logic [NEURONS-1:0]                     spikes
);
  localparam int COUNT = $clog2(INPUTS + 1);
  logic last;
  logic [INPUTS-1:0] value_bits;
  logic [WIDTH*(INPUTS+1)-1:0] currents;
  sc_window #(.LENGTH(LENGTH)) window (.clk(clk), .rst_n(rst_n), .last(last));

  // The current for each number of ones is a constant, so no divider is built.
  assign currents[0+:WIDTH] = WIDTH'(CURRENT_MIN);
  for (genvar i = 0; i < INPUTS; i++) begin : source_bank
    localparam int CURRENT = CURRENT_MIN + (CURRENT_MAX - CURRENT_MIN) * (i + 1) / INPUTS;
    assign currents[WIDTH*(i+1)+:WIDTH] = WIDTH'(CURRENT);
    sc_encoder #(
        .SEED(16'((INPUT_SEED - 1 + 7 * i) % 65535 + 1)),
        .WIDTH(INPUT_WIDTH), .FRACTION(INPUT_FRACTION), .SIGNED(INPUT_SIGNED)
    ) encoder (
        .clk(clk), .rst_n(rst_n),
        .probability(values[INPUT_WIDTH*i+:INPUT_WIDTH]), .stream(value_bits[i])
    );
  end

  for (genvar j = 0; j < NEURONS; j++) begin : row
    logic [INPUTS-1:0] weight_bits;
    logic [COUNT-1:0] ones;
    logic [WIDTH-1:0] unused_voltage;
    for (genvar i = 0; i < INPUTS; i++) begin : synapse
      sc_encoder #(
          .SEED(16'((WEIGHT_SEED - 1 + 13 * (j * INPUTS + i)) % 65535 + 1)),
          .WIDTH(WEIGHT_WIDTH), .FRACTION(WEIGHT_FRACTION), .SIGNED(WEIGHT_SIGNED)
      ) encoder (
          .clk(clk), .rst_n(rst_n),
          .probability(weights[WEIGHT_WIDTH*(j*INPUTS+i)+:WEIGHT_WIDTH]), .stream(weight_bits[i])
      );
    end
    assign ones = COUNT'($countones(value_bits & weight_bits));
    sc_lif #(
        .WIDTH(WIDTH), .FRACTION(FRACTION), .REST(REST), .RESET(RESET), .THRESHOLD(THRESHOLD),
        .REFRACTORY(REFRACTORY), .THRESHOLD_FIRST(THRESHOLD_FIRST)
    ) neuron (
        .clk(clk), .rst_n(rst_n && !last),
        .current(currents[WIDTH*ones+:WIDTH]), .leak(leak), .gain(gain), .noise(WIDTH'(0)),
        .spike(spikes[j]), .voltage(unused_voltage)
    );
  end
endmodule
`;

const sc_rescale =
  `// (value * MULTIPLIER + ADDEND) / 2^SHIFT, rounded down and held between LOWEST and HIGHEST.
// WIDTH must hold every constant and sum, with its sign.
module sc_rescale #(
    parameter int IN_WIDTH = 16,
    parameter logic IN_SIGNED = 1'b0,
    parameter int OUT_WIDTH = 16,
    parameter int WIDTH = 18,
    parameter logic [WIDTH-1:0] MULTIPLIER = 1,
    parameter logic [WIDTH-1:0] ADDEND = 0,
    parameter int SHIFT = 0,
    parameter logic signed [WIDTH-1:0] LOWEST = 0,
    parameter logic signed [WIDTH-1:0] HIGHEST = 65535
) (
    input  logic [IN_WIDTH-1:0]  value,
    output logic [OUT_WIDTH-1:0] result
);
  logic signed [WIDTH-1:0] widened, total, quotient;
  assign widened = {{(WIDTH - IN_WIDTH){IN_SIGNED && value[IN_WIDTH-1]}}, value};
  assign total = widened * MULTIPLIER + ADDEND;
  assign quotient = total >>> SHIFT;
  assign result = OUT_WIDTH'(quotient < LOWEST ? LOWEST : quotient > HIGHEST ? HIGHEST : quotient);
endmodule
`;

/** The source of each module. A module comes after those that it uses. */
export const LIBRARY = {
  sc_lfsr16,
  sc_encoder,
  sc_window,
  sc_popcount,
  sc_lif,
  sc_dense,
  sc_rescale,
};

/** The name of a module of the library. */
export type ModuleName = keyof typeof LIBRARY;

/** The modules that each one needs, directly or not. */
export const NEEDS: Partial<Record<ModuleName, readonly ModuleName[]>> = {
  sc_encoder: ["sc_lfsr16"],
  sc_popcount: ["sc_window"],
  sc_dense: ["sc_lfsr16", "sc_encoder", "sc_window", "sc_lif"],
};
