// The write side of an AXI4 master. Like Vitis's, it announces a burst only when it holds all of the burst's data, so
// that it cannot block a bus that others share. Both readies are promises, as in hls_fifo.
module hls_axi_writer #(
    parameter WIDTH = 32,
    parameter OUTSTANDING = 16,
    parameter BURST = 1,
    parameter PAUSE = 0,  // idle cycles after each burst
    parameter DEPTH = 2,  // of the FIFO of requests
    parameter LEAD = 0
) (
    input wire clk,
    input wire rst,

    input  wire               request_enable,
    input  wire [       63:0] request_address,
    input  wire [       31:0] request_beats,
    output wire               request_ready,
    input  wire               enable,
    input  wire [  WIDTH-1:0] data,
    input  wire [WIDTH/8-1:0] strobes,
    output wire               ready,
    output wire               response_valid,   // a request has been written whole
    input  wire               response_take,
    output wire               written,          // every request's response has been taken

    output reg                AWVALID,
    input  wire               AWREADY,
    output reg  [       63:0] AWADDR,
    output reg  [        7:0] AWLEN,
    output wire               WVALID,
    input  wire               WREADY,
    output wire [  WIDTH-1:0] WDATA,
    output wire [WIDTH/8-1:0] WSTRB,
    output wire               WLAST,
    input  wire               BVALID
);
  localparam integer WORDS = 2 * BURST + DEPTH + 4;
  localparam integer MOST_REQUESTS = 65535;

  wire [63:0] address;
  wire [8:0] beats;
  wire [7:0] last_beat;
  wire has_burst, ends_request, at_limit, has_word, has_length, length_room, answers_request, no_response;
  reg [9:0] unclaimed;  // words that no announced burst covers
  reg [7:0] beat;
  reg [1:0] pause;
  reg answered;
  reg covered;  // a cycle late, since `announce` has far to go after it

  wire has_data = BURST == 1 || covered;
  wire announce = has_burst && has_data && length_room && !at_limit && pause == 0 && (!AWVALID || AWREADY);
  assign WVALID = has_word && has_length;
  assign WLAST = beat == last_beat;
  assign response_valid = !no_response;

  always @(posedge clk) begin
    AWVALID <= announce || AWVALID && !AWREADY;
    if (announce) {AWADDR, AWLEN} <= {address, beats[7:0] - 1'b1};
    unclaimed <= announce ? unclaimed + {9'd0, enable} - {1'b0, beats} : unclaimed + {9'd0, enable};
    covered <= has_burst && !announce && unclaimed >= {1'b0, beats};
    pause <= announce ? PAUSE[1:0] : pause - {1'b0, pause != 0};
    if (WVALID && WREADY) beat <= WLAST ? 8'd0 : beat + 1'b1;
    answered <= BVALID && answers_request;
    if (rst) {AWVALID, unclaimed, pause, beat, answered, covered} <= 0;
  end

  /* verilator lint_off PINCONNECTEMPTY */
  hls_axi_bursts #(.WIDTH(WIDTH), .BURST(BURST), .DEPTH(DEPTH), .LEAD(LEAD)) splitter (
      .clk(clk), .rst(rst),
      .request_enable(request_enable), .request_address(request_address), .request_beats(request_beats),
      .request_ready(request_ready),
      .valid(has_burst), .address(address), .beats(beats), .ends_request(ends_request), .take(announce));
  hls_fifo #(.WIDTH(WIDTH + WIDTH / 8), .DEPTH(WORDS), .LEAD(LEAD)) buffer (
      .clk(clk), .rst(rst),
      .write_enable(enable), .write_data({strobes, data}), .write_ready(ready),
      .read_enable(WVALID && WREADY), .read_data({WSTRB, WDATA}), .read_ready(has_word));
  hls_fifo #(.WIDTH(8), .DEPTH(4)) lengths (
      .clk(clk), .rst(rst),
      .write_enable(announce), .write_data(beats[7:0] - 1'b1), .write_ready(length_room),
      .read_enable(WVALID && WREADY && WLAST), .read_data(last_beat), .read_ready(has_length));
  hls_fifo #(.WIDTH(1), .DEPTH(OUTSTANDING > 1 ? OUTSTANDING - 1 : 1)) unanswered (
      .clk(clk), .rst(rst),
      .write_enable(announce), .write_data(ends_request), .write_ready(),
      .read_enable(BVALID), .read_data(answers_request), .read_ready());
  hls_counter #(.LIMIT(OUTSTANDING)) in_flight (
      .clk(clk), .rst(rst), .up(announce), .down(BVALID), .at_zero(), .at_limit(at_limit));
  hls_counter #(.LIMIT(MOST_REQUESTS)) responses (
      .clk(clk), .rst(rst), .up(answered), .down(response_take), .at_zero(no_response), .at_limit());
  hls_counter #(.LIMIT(MOST_REQUESTS)) requests (
      .clk(clk), .rst(rst), .up(request_enable), .down(response_take), .at_zero(written), .at_limit());
  /* verilator lint_on PINCONNECTEMPTY */
endmodule
