// Turns what the kernel wrote into distances and parents in the graph's own numbers.
#pragma once

#include <stdexcept>

#include "fpga/placement.hpp"

namespace hopflow {

struct BadResult : std::runtime_error {
  BadResult() : std::runtime_error("the kernel's results name a vertex or an arc that the graph does not have") {}
};

struct KernelResult {
  std::int32_t distance;
  std::uint32_t predecessor;
};

inline KernelResult result_in(std::uint64_t word) { return bits_as<KernelResult>(word); }

inline Vertex vertex_in(const Placement& placement, std::uint32_t slot) {
  const Vertex vertex = placement.owners()[slot];
  if (vertex < 0) throw BadResult();
  return vertex;
}

// Gathers the results into the graph's order. The pass is bound by its instructions, so each vertex's place in the
// stripes is worked out beforehand, and whether it was reached is no branch.
class ResultReader {
 public:
  explicit ResultReader(const Placement& placement) : placement_(placement), places_(placement.graph.vertex_count) {
    for (Vertex vertex = 0; vertex < placement.graph.vertex_count; ++vertex) {
      const std::uint32_t slot = placement.slot_of[vertex];
      places_[vertex] = slot >> placement.lanes_log2 < placement.connected_rows ? place_of(slot) : kLeftOut;
    }
  }

  // From the stripes of a launch over `rows` rows, which are at least the connected ones.
  void read(const NumberFormat& format, const std::uint64_t* const* stripes, std::uint32_t rows, double* distances,
            Vertex* parents) const {
    static constexpr std::uint64_t kUnreached = std::uint64_t(kNone) << 32 | kUnreachedBits;
    const std::uint64_t* segments[kSegments + 1] = {};
    for (std::size_t segment = 0; segment < kSegments; ++segment) {
      const std::size_t first = segment / placement_.stripes << kIndexBits;
      if (first * placement_.stripes < placement_.slot_count())
        segments[segment] = stripes[segment % placement_.stripes] + first;
    }
    segments[kSegments] = &kUnreached;

    warm(stripes);
    for (std::size_t first = 0, end = placement_.graph.vertex_count; first < end; first += kBlock) {
      read_block(format, segments, &places_[first], std::min(kBlock, end - first), distances + first, parents + first);
    }
    // A vertex without arcs is reached only if it is a source.
    for (std::uint32_t slot = placement_.connected_rows * placement_.lanes; slot < rows * placement_.lanes; ++slot) {
      const Vertex vertex = placement_.vertex_of[slot];
      if (vertex >= 0) distances[vertex] = format.decode(result_at(segments, place_of(slot)).distance);
    }
  }

 private:
  // A place is a segment of a stripe, and an index in it. One more segment holds what the rows left out would say.
  static constexpr std::uint32_t kIndexBits = 28, kIndexMask = (1u << kIndexBits) - 1, kSegments = 4;
  static constexpr std::size_t kBlock = 256;
  static constexpr std::uint32_t kLeftOut = kSegments << kIndexBits;

  std::uint32_t place_of(std::uint32_t slot) const {
    const std::uint32_t lanes = placement_.lanes, stripes = placement_.stripes, row = slot >> placement_.lanes_log2;
    const std::uint32_t index = (row >> __builtin_ctz(stripes)) * lanes | (slot & (lanes - 1));
    return ((index >> kIndexBits) * stripes | (row & (stripes - 1))) << kIndexBits | (index & kIndexMask);
  }

  static KernelResult result_at(const std::uint64_t* const* segments, std::uint32_t place) {
    return result_in(segments[place >> kIndexBits][place & kIndexMask]);
  }

  // The cache has gone cold during the search, and fills faster in order than by scattered reads.
  [[gnu::always_inline]] void warm(const std::uint64_t* const* stripes) const {
    const std::size_t slots = std::size_t(placement_.connected_rows) * placement_.lanes;
    for (int stripe = 0; stripe < placement_.stripes; ++stripe) prefetch(stripes[stripe], slots / placement_.stripes);
    prefetch(placement_.vertex_of, slots);
  }

  // Short loops keep more reads in flight than one long loop would, and the last two can be vectorised.
  void read_block(const NumberFormat& format, const std::uint64_t* const* segments, const std::uint32_t* places,
                  std::size_t count, double* distances, Vertex* parents) const {
    prefetch(places + count, count);
    prefetch(distances, count);
    prefetch(parents, count);
    KernelResult results[kBlock];
#pragma GCC unroll 4
    for (std::size_t index = 0; index < count; ++index) results[index] = result_at(segments, places[index]);
    const SlotOwners owners = placement_.owners();
#pragma GCC unroll 4
    for (std::size_t index = 0; index < count; ++index) parents[index] = owners[results[index].predecessor];

    int faults = 0;
    for (std::size_t index = 0; index < count; ++index) faults |= parents[index] == kNoSuchSlot;
    if (faults) throw BadResult();
    if (format.is_float) {
      for (std::size_t index = 0; index < count; ++index) distances[index] = format.decode(results[index].distance);
    } else {
      for (std::size_t index = 0; index < count; ++index) distances[index] = decode_integer(results[index].distance);
    }
  }

  const Placement& placement_;
  const Array<std::uint32_t> places_;
};

// The arcs of a trace, which runs back from the vertex in `slot` to a source.
inline std::vector<Arc> decode_trace(const Placement& placement, std::uint32_t slot, const std::uint64_t* answers,
                                     std::size_t count) {
  if (count == 0 || result_in(answers[count - 1]).predecessor != kNone) throw BadResult();
  std::vector<Arc> arcs(count - 1);
  Vertex head = vertex_in(placement, slot);
  for (std::size_t step = 0; step < arcs.size(); ++step) {
    const Vertex tail = vertex_in(placement, result_in(answers[step]).predecessor);
    const Arc arc = arcs[arcs.size() - 1 - step] = placement.graph.arc_between(tail, head);
    if (arc == kNoArc) throw BadResult();
    head = tail;
  }
  return arcs;
}

}  // namespace hopflow
