// Reads the kernel's log, at a cost in proportion to the log and not to the graph.
//
// After an exact search, a vertex's last entry is its result. After one in float32, the log holds every arc that
// float64 could prefer, so the exact distances are those of the logged arcs alone. docs/kernel.md has the proof. It
// needs each float32 distance to be near its float64 one, which is checked here.
#pragma once

#include "fpga/decode.hpp"
#include "fpga/exact_arcs.hpp"

namespace hopflow {

struct LogEntry {
  static constexpr std::uint32_t kPresent = 1u << 31, kNearTie = 1u << 30;
  std::uint64_t key_and_cost;

  bool is_present() const { return key_and_cost & kPresent; }
  bool is_near_tie() const { return key_and_cost & kNearTie; }
  std::uint32_t slot() const { return key_and_cost & (kNearTie - 1); }
  std::uint32_t cost() const { return key_and_cost >> 32; }  // none is negative, so the bits order as the costs do
};

struct Log {
  const std::uint64_t* keys_and_costs;
  const std::uint32_t* predecessors;
  std::size_t size;

  LogEntry operator[](std::size_t index) const { return {keys_and_costs[index]}; }
};

// Values for the vertices listed, which ascend; or for every vertex, if `is_dense`.
struct Reached {
  std::vector<Vertex> vertices;
  std::size_t count = 0;
  Array<double> distances;
  Array<Vertex> parents;
  bool is_dense = false;
  bool is_proven = true;
  std::size_t repairs = 0;
};

class LogReader {
 public:
  explicit LogReader(std::size_t slots) : slot_count_(slots), labels_(slots, Label{}), parents_(slots) {}

  // Of a log whose predecessors are vertices.
  Reached read(const Placement& placement, const NumberFormat& format, const Log log) {
    for (std::size_t index = 0; index < log.size; ++index) {
      const LogEntry entry = log[index];
      if (!entry.is_present()) continue;
      Label& label = touch(entry);
      if (!expands(entry, label)) continue;
      if (placement.owners()[log.predecessors[index]] == kNoSuchSlot) throw BadResult();
      label = {format.decode(entry.cost()), entry.cost(), kNone};
      parents_[entry.slot()] = log.predecessors[index];
    }
    return collect(placement, format, kInfinity, 0);
  }

  // Of a log whose predecessors are words, with the near ties within `margin` units of the last place.
  Reached sum(const Placement& placement, const ExactArcs::Tables arcs, const NumberFormat& format, const Log log,
              std::int32_t margin, double cutoff, Watch& watch) {
    if (log.size >= kUntouched) throw std::length_error("the kernel's log is too long");
    budget_ = 8 * log.size;
    links_.room_for(log.size);
    for (std::size_t index = 0; index < log.size; ++index) {
      if (index + 3 * kLookahead < log.size) prefetch_after(arcs, log, index);
      if (log[index].is_present()) follow(arcs, log, index);
      if (index % 4096 == 0) watch.worked(4096);
    }
    Reached reached = collect(placement, format, cutoff, margin * 0x1p-24 / 3);
    reached.is_proven &= budget_ > 0;
    return reached;
  }

  void clear() { touched_.clear(); }  // `collect` has reset the rest

 private:
  static constexpr std::size_t kLookahead = 16;
  static constexpr std::uint32_t kRepaired = 1u << 31;
  static constexpr std::uint32_t kUntouched = kNone - 1;

  struct Label {
    double distance = kInfinity;
    std::uint32_t rough_and_flag = kUnreachedBits;  // the kernel's distance; kRepaired if it chose another route
    std::uint32_t last_link = kUntouched;           // the last entry whose arc leaves this vertex, or kNone

    std::uint32_t rough() const { return rough_and_flag & ~kRepaired; }
  };

  static bool expands(LogEntry entry, const Label& label) {
    return !entry.is_near_tie() & (entry.cost() < label.rough());
  }

  Label& touch(LogEntry entry) {
    if (entry.slot() >= slot_count_ || entry.cost() >= kUnreachedBits) throw BadResult();
    Label& label = labels_[entry.slot()];
    if (label.last_link == kUntouched) {
      touched_.push(entry.slot());
      label.last_link = kNone;
    }
    return label;
  }

  // Each step of the way from an entry to its labels.
  [[gnu::always_inline]] void prefetch_after(const ExactArcs::Tables& arcs, const Log& log, std::size_t index) const {
    const std::size_t far = index + 3 * kLookahead, near = index + kLookahead;
    if (log.predecessors[far] < arcs.word_count()) {
      __builtin_prefetch(&arcs.tail_slot(log.predecessors[far]));
      __builtin_prefetch(&arcs.weight(log.predecessors[far], log[far].slot()));
    }
    if (log.predecessors[near] < arcs.word_count()) {
      __builtin_prefetch(labels_.data() + arcs.tail_slot(log.predecessors[near]), 1);
      __builtin_prefetch(labels_.data() + log[near].slot(), 1);
      __builtin_prefetch(parents_.data() + log[near].slot(), 1);
    }
  }

  [[gnu::always_inline]] void follow(const ExactArcs::Tables& arcs, const Log& log, std::size_t index) {
    const LogEntry entry = log[index];
    Label& label = touch(entry);
    // The kernel is about to log again each arc of this vertex that matters, so the old links can go.
    if (expands(entry, label)) label = {label.distance, entry.cost() | kRepaired, kNone};

    bool gains;
    if (const std::uint32_t word = log.predecessors[index]; word == kNone) {
      gains = offer(entry, Label{0, 0}, kNone, 0);
    } else {
      const std::uint32_t tail = word < arcs.word_count() ? arcs.tail_slot(word) : kNone;
      if (tail == kNone || labels_[tail].rough() == kUnreachedBits) throw BadResult();
      links_[index] = std::exchange(labels_[tail].last_link, index);
      gains = offer(entry, labels_[tail], tail, arcs.weight(word, entry.slot()));
    }
    if (gains && label.last_link != kNone) spread(arcs, log, entry.slot());
  }

  // The log is nearly in order of cost, so a gain seldom has arcs behind it to spread along.
  [[gnu::noinline]] void spread(const ExactArcs::Tables arcs, const Log log, std::uint32_t slot) {
    spreading_.assign(1, slot);
    for (std::size_t next = 0; next < spreading_.size() && budget_ > 0; ++next) {
      const std::uint32_t tail = spreading_[next];
      for (std::uint32_t index = labels_[tail].last_link; index != kNone; index = links_[index], --budget_) {
        const std::uint32_t head = log[index].slot();
        if (offer(log[index], labels_[tail], tail, arcs.weight(log.predecessors[index], head))) {
          spreading_.push_back(head);
        }
      }
    }
  }

  // Returns whether the entry's vertex has gained.
  bool offer(LogEntry entry, const Label& before, std::uint32_t tail, double weight) {
    Label& label = labels_[entry.slot()];
    const double distance = before.distance + weight;
    const bool is_kernels = !entry.is_near_tie() & (entry.cost() == label.rough()), gains = distance < label.distance;
    if (gains || (is_kernels && distance == label.distance)) {
      label.rough_and_flag = label.rough() | (is_kernels ? before.rough_and_flag & kRepaired : kRepaired);
    }
    if (!gains) return false;
    label.distance = distance;
    parents_[entry.slot()] = tail;
    return true;
  }

  // Also checks that each distance is within `most_error` of the kernel's, as a share of it, and resets the labels.
  Reached collect(const Placement& placement, const NumberFormat format, double cutoff, double most_error) {
    constexpr std::size_t kDenseFrom = 16;  // sorting costs more than a pass over this many vertices for each
    const std::size_t vertex_count = placement.graph.vertex_count;
    const bool is_dense = touched_.size() * kDenseFrom >= vertex_count;
    const std::size_t room = is_dense ? vertex_count : touched_.size();
    Array<double> distances(room, kInfinity);
    Array<Vertex> parents(room, kNoVertex);
    std::vector<Vertex> kept;
    bool is_proven = true;
    std::size_t repairs = 0;

    const auto take = [&, owners = placement.owners()](std::uint32_t slot, std::size_t index) {
      const Label label = std::exchange(labels_[slot], Label{});
      if (label.rough() == kUnreachedBits) return false;  // the search stopped with no more than a near tie for it
      const double rough = format.decode(label.rough());
      is_proven &= std::abs(label.distance - rough) <= most_error * rough;
      if (label.distance > cutoff || label.distance == kInfinity) return false;
      distances[index] = label.distance;
      parents[index] = owners[parents_[slot]];
      repairs += label.rough_and_flag >= kRepaired;
      return true;
    };
    if (is_dense) {
      for (std::uint32_t slot = 0; slot < slot_count_; ++slot) {
        if (labels_[slot].last_link != kUntouched) take(slot, vertex_in(placement, slot));
      }
    } else {
      std::vector<Vertex> vertices;
      for (std::uint32_t slot : touched_) vertices.push_back(vertex_in(placement, slot));
      std::sort(vertices.begin(), vertices.end());
      for (Vertex vertex : vertices) {
        if (take(placement.slot_of[vertex], kept.size())) kept.push_back(vertex);
      }
    }
    const std::size_t count = is_dense ? room : kept.size();
    return {std::move(kept), count, std::move(distances), std::move(parents), is_dense, is_proven, repairs};
  }

  const std::size_t slot_count_;
  Array<Label> labels_;
  Array<std::uint32_t> parents_;  // slots
  Array<std::uint32_t> links_;    // for each entry, the one before it whose arc leaves the same vertex
  Buffer<std::uint32_t> touched_;
  std::vector<std::uint32_t> spreading_;
  std::int64_t budget_ = 0;  // spreading could take quadratic time; the general repair cannot
};

}  // namespace hopflow
