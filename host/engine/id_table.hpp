// Numbers 64-bit vertex IDs in the order in which they first appear. It is several times as fast as pandas.factorize
// on a large graph, because it asks for each slot well before it looks there.
#pragma once

#include <stdexcept>

#include "graph.hpp"
#include "threads.hpp"

namespace hopflow {

class IdTable {
 public:
  void number(const std::int64_t* ids, std::size_t count, Vertex* numbers, Watch& watch) {
    constexpr std::size_t kAhead = 16;
    for (std::size_t index = 0; index < count; ++index) {
      if (index + kAhead < count) __builtin_prefetch(&slots_[hash(ids[index + kAhead]) & mask_]);
      const Slot& slot = slot_for(ids[index]);
      numbers[index] = slot.number == kNoVertex ? add(ids[index]) : slot.number;
      watch.worked(1);
    }
  }

  std::vector<std::int64_t> distinct;

 private:
  struct Slot {
    std::int64_t id;
    Vertex number;
  };
  static constexpr Slot kEmpty{0, kNoVertex};

  static std::size_t hash(std::uint64_t id) {
    constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
    id = (id ^ id >> 32) * kGoldenRatio;
    return (id ^ id >> 32) * kGoldenRatio >> 32;
  }

  Slot& slot_for(std::int64_t id) const {
    std::size_t index = hash(id) & mask_;
    while (slots_[index].id != id && slots_[index].number != kNoVertex) index = (index + 1) & mask_;
    return slots_[index];
  }

  Vertex add(std::int64_t id) {
    if (distinct.size() == std::size_t(std::numeric_limits<Vertex>::max())) throw std::length_error("too many IDs");
    if (distinct.size() > mask_ / 2) {
      mask_ = 2 * mask_ + 1;
      slots_ = Array<Slot>(mask_ + 1, kEmpty);
      for (std::size_t each = 0; each < distinct.size(); ++each)
        slot_for(distinct[each]) = {distinct[each], Vertex(each)};
    }
    distinct.push_back(id);
    return (slot_for(id) = {id, Vertex(distinct.size() - 1)}).number;
  }

  std::size_t mask_ = 255;
  Array<Slot> slots_{mask_ + 1, kEmpty};
};

}  // namespace hopflow
