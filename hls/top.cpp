// The kernel's ports and arguments: single-source shortest paths over a CSR graph. docs/kernel.md describes them.
#include "search.hpp"

namespace hopflow {
namespace {

void report(const Progress& progress, uint64_t* mailbox) {
  uint64_t words[kMailStalePops + 1];
#pragma HLS array_partition variable = words type = complete dim = 0
  words[kMailSignature] = kSignature;
  words[kMailVersion] = kLayoutVersion;
  words[kMailLanes] = kLanes;
  words[kMailOnChipVertices] = kOnChipVertices;
  words[kMailGraphCopies] = kGraphCopies;
  words[kMailStatus] = progress.status;
  words[kMailRelaxations] = progress.relaxations;
  words[kMailRounds] = progress.rounds;
  words[kMailStalePops] = progress.stale_pops;
write_report:
  for (uint8_t word = 0; word <= kMailStalePops; ++word) {
#pragma HLS pipeline II = 1
    mailbox[word] = pick(words, word);
  }
}

}  // namespace
}  // namespace hopflow

// `updates` is the buffer `results` again, through a narrow port of its own: WriteRes stores single records there
// while loadRes reads, and Vitis would not overlap two processes that share an argument.
extern "C" void hopflow_sssp(uint64_t* mailbox, const hopflow::Range* offsets, const hopflow::Range* offsets_copy,
                             const hopflow::ArcWord* arcs, const hopflow::ArcWord* arcs_copy,
                             hopflow::ResultWord* results, hopflow::Result* updates, hopflow::QueueWord* queue,
                             uint32_t vertex_count, uint32_t arc_count, uint32_t source_count, uint32_t queue_log2,
                             uint32_t flags, int32_t delta, int32_t cutoff, uint32_t round_limit) {
  using namespace hopflow;
  // max_widen_bitwidth keeps each port as wide as its record, which is what the benches connect to.
  // clang-format off
#pragma HLS interface mode=m_axi port=mailbox bundle=gmem_mailbox offset=slave max_widen_bitwidth=64
#pragma HLS interface mode=m_axi port=offsets bundle=gmem_offsets offset=slave max_widen_bitwidth=64 \
    latency=kMemoryLatency num_read_outstanding=kOutstanding max_read_burst_length=2
#pragma HLS interface mode=m_axi port=offsets_copy bundle=gmem_offsets_copy offset=slave max_widen_bitwidth=64 \
    latency=kMemoryLatency num_read_outstanding=kOutstanding max_read_burst_length=2
#pragma HLS interface mode=m_axi port=arcs bundle=gmem_arcs offset=slave max_widen_bitwidth=64 \
    latency=kMemoryLatency num_read_outstanding=kOutstanding max_read_burst_length=2
#pragma HLS interface mode=m_axi port=arcs_copy bundle=gmem_arcs_copy offset=slave max_widen_bitwidth=64 \
    latency=kMemoryLatency num_read_outstanding=kOutstanding max_read_burst_length=2
#pragma HLS interface mode=m_axi port=results bundle=gmem_results offset=slave max_widen_bitwidth=64 \
    latency=kMemoryLatency num_read_outstanding=kOutstanding max_read_burst_length=2 \
    num_write_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=updates bundle=gmem_updates offset=slave max_widen_bitwidth=64 \
    latency=kMemoryLatency num_write_outstanding=kOutstanding max_write_burst_length=2
#pragma HLS interface mode=m_axi port=queue bundle=gmem_queue offset=slave max_widen_bitwidth=64 \
    latency=kMemoryLatency num_read_outstanding=kOutstanding max_read_burst_length=2 \
    num_write_outstanding=kOutstanding max_write_burst_length=2
#pragma HLS interface mode=s_axilite port=mailbox bundle=control
#pragma HLS interface mode=s_axilite port=offsets bundle=control
#pragma HLS interface mode=s_axilite port=offsets_copy bundle=control
#pragma HLS interface mode=s_axilite port=arcs bundle=control
#pragma HLS interface mode=s_axilite port=arcs_copy bundle=control
#pragma HLS interface mode=s_axilite port=results bundle=control
#pragma HLS interface mode=s_axilite port=updates bundle=control
#pragma HLS interface mode=s_axilite port=queue bundle=control
#pragma HLS interface mode=s_axilite port=vertex_count bundle=control
#pragma HLS interface mode=s_axilite port=arc_count bundle=control
#pragma HLS interface mode=s_axilite port=source_count bundle=control
#pragma HLS interface mode=s_axilite port=queue_log2 bundle=control
#pragma HLS interface mode=s_axilite port=flags bundle=control
#pragma HLS interface mode=s_axilite port=delta bundle=control
#pragma HLS interface mode=s_axilite port=cutoff bundle=control
#pragma HLS interface mode=s_axilite port=round_limit bundle=control
#pragma HLS interface mode=s_axilite port=return bundle=control
#pragma HLS interface mode=ap_ctrl_chain port=return
  // clang-format on

  const bool is_float = (flags & kModeFloat) != 0;
  const bool buckets = (flags & kModeBuckets) != 0;
  const Search search = {vertex_count, arc_count, to_cost(cutoff, is_float), is_float, (flags & kModeUnit) != 0};
  const Plan plan = {source_count, buckets ? queue_log2 - kPilesLog2 : queue_log2, buckets, delta, round_limit};

  Progress progress = {kStatusBadArgument, 0, 0, 0};
  if (vertex_count < kIdIsArc && arc_count < kIdIsArc && queue_log2 >= kMinQueueLog2 && queue_log2 <= kMaxQueueLog2) {
    progress = run_search(mailbox, offsets, offsets_copy, arcs, arcs_copy, results, updates, queue, search, plan);
  }
  report(progress, mailbox);
}
