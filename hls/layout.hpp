// What the host and the kernel exchange. Bitstreams outlive releases: a change here, or to the top function's
// arguments, needs a new kLayoutVersion.
//
// Vertex v is in bank v % kLanes, and in row v / kLanes. Lane b of any memory word concerns bank b alone, so no two
// lanes ever compete for a bank.
#pragma once

#include "config.hpp"

namespace hopflow {

constexpr uint32_t kLayoutVersion = 2;
constexpr uint32_t kSignature = 0x66706f68;  // tells this kernel from a foreign bitstream

// Bits of the `flags` argument.
constexpr uint32_t kModeFloat = 1;       // costs are float32, not int32
constexpr uint32_t kModeBuckets = 2;     // delta-stepping, not FIFO Bellman-Ford; no weight may be negative
constexpr uint32_t kModeAllResults = 4;  // every vertex's result is wanted in device memory
constexpr uint32_t kModeLog = 8;         // list each vertex that is expanded, and each near tie
constexpr uint32_t kModeTrace = 16;      // answer for the first target, and then for each predecessor in turn
constexpr uint32_t kModeByWord = 32;     // a predecessor is a word of arcs, not the vertex that they leave

// Bits of the reported status. Zero means that the search finished.
constexpr uint32_t kStatusQueueFull = 1;
constexpr uint32_t kStatusOverflow = 2;
constexpr uint32_t kStatusRoundLimit = 4;
constexpr uint32_t kStatusBadArgument = 8;
constexpr uint32_t kStatusBadGraph = 16;
constexpr uint32_t kStatusLogFull = 32;

constexpr int32_t kUnreached = 0x7fffffff;  // in both number formats; as a cutoff, no cutoff
constexpr uint32_t kNone = 0xffffffff;      // no predecessor, or no arc in a lane
constexpr uint32_t kMostVertices = 1 << 30;
constexpr uint32_t kMostExtents = 128;  // the queue's buffer is cut into extents, each of a power of two of pages

// Words of the mailbox: the kernel's report, then the sources, then the targets, which their answers replace.
constexpr uint32_t kMailSignature = 0;
constexpr uint32_t kMailVersion = 1;
constexpr uint32_t kMailLanes = 2;
constexpr uint32_t kMailOnChipVertices = 3;
constexpr uint32_t kMailStripes = 4;
constexpr uint32_t kMailPageRows = 5;
constexpr uint32_t kMailStatus = 6;
constexpr uint32_t kMailRelaxations = 7;
constexpr uint32_t kMailRounds = 8;
constexpr uint32_t kMailAnswers = 9;
constexpr uint32_t kMailLogRows = 10;
constexpr uint32_t kMailSplits = 11;  // 1 if lists may be split
constexpr uint32_t kMailSources = 16;

struct alignas(8) Arc {
  uint32_t row;  // of the head
  int32_t weight;
};

// Bank b's arcs are in stripe b % kStripes. Word w of stripe s has the number w * kStripes + s.
struct alignas(8 * kLanes) ArcWord {
  Arc lane[kLanes];
};

// The CSR offsets are compressed, so that they fit on chip. Within a bank, each group of rows has arc lists of one
// length, one after another. The first 2 << kGroupBits rows are a group each, and then groups double in size after
// every 1 << kGroupBits. Word g of stripe 0 holds, in place of arcs, this record of group g for each bank.
constexpr uint32_t kGroupBits = 5;

struct Group {
  uint32_t first_word;
  uint32_t words_each;
};

// A bit of `words_each`, for a kernel that reports kMailSplits. Each list is split over a pair of stripes, at the
// same words of both: stripe b % kStripes & ~1 has the arcs into even rows, and the next stripe those into odd rows.
constexpr uint32_t kGroupSplit = 1u << 31;

struct alignas(8) Result {
  int32_t distance;
  uint32_t predecessor;
};

// Row r is word r / kStripes of stripe r % kStripes.
struct alignas(8 * kLanes) ResultWord {
  Result lane[kLanes];
};

// The queue's two buffers hold the log's rows, and then the extents.
constexpr uint32_t kKeyPresent = 1u << 31;
constexpr uint32_t kKeyNearTie = 1u << 30;  // not the vertex's best candidate, but within the margin of it

struct alignas(8) KeyAndCost {
  uint32_t key;  // those bits, and a row in the queue or a vertex in the log
  int32_t cost;
};

struct alignas(8 * kLanes) QueueWord {
  KeyAndCost lane[kLanes];
};

struct alignas(4 * kLanes) PredecessorWord {
  uint32_t lane[kLanes];
};

}  // namespace hopflow
