// Build parameters. The HOPFLOW_* macros come from the board profile, on the compiler's command line.
#pragma once

#include <stdint.h>

namespace hopflow {

constexpr uint32_t kLanes = HOPFLOW_LANES;      // arcs in a memory word; banks of vertex state
constexpr uint32_t kStripes = HOPFLOW_STRIPES;  // memory channels that share the arcs, and the results
// Two stripes deliver two words a cycle, so a bank's even and odd rows then each relax an arc of their own.
constexpr uint32_t kHalves = kStripes > 1 ? 2 : 1;
constexpr uint32_t kBankRows = (HOPFLOW_ON_CHIP_VERTICES + kLanes - 1) / kLanes;  // 64-bit words in each bank
constexpr uint32_t kOnChipVertices = kBankRows * kLanes;  // a larger graph gets coarse bounds, not distances

constexpr uint32_t kPageRows = HOPFLOW_PAGE_ROWS;  // the queue moves to and from device memory in pages
constexpr uint32_t kChunkPages = 8;                // taken by one call of the dataflow regions
constexpr uint32_t kFrontierRows = kChunkPages * kPageRows;
constexpr uint32_t kClaims = 2 * kFrontierRows * kLanes;  // so that few of a chunk's vertices share one

// Vitis gives a loop this many stages, and seven more, in which to wait for a read or for a write's response.
constexpr int kReadLatency = HOPFLOW_READ_LATENCY;
constexpr int kWriteLatency = HOPFLOW_WRITE_LATENCY;
constexpr int kOutstanding = HOPFLOW_OUTSTANDING;  // twice those stages, since a request can split in two
constexpr int kArcBurst = HOPFLOW_ARC_BURST;
constexpr int kPageBurst = HOPFLOW_PAGE_BURST;

// A read-modify-write of on-chip RAM is compared with this many before it, whose writes may not have landed.
constexpr int kForwardingWindow = 8;

static_assert(kLanes == 1 || kLanes == 2 || kLanes == 4 || kLanes == 8, "a memory word holds 1, 2, 4 or 8 arcs");
static_assert((kStripes == 1 || kStripes == 2 || kStripes == 4) && kStripes <= kLanes, "a stripe has whole banks");
static_assert(kBankRows > 0, "on-chip arrays cannot be empty");
static_assert(kPageRows >= 8 && kPageRows <= 128 && (kPageRows & (kPageRows - 1)) == 0, "a page's fill is one byte");
static_assert(kOutstanding >= 2 * (kReadLatency + 7), "a request for arcs must never wait for the reads behind it");

}  // namespace hopflow
