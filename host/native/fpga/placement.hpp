// Where each vertex and arc goes in the kernel's buffers; hls/layout.hpp defines them. A vertex's slot is its number
// in the kernel. Each bank lists its vertices by falling length of their arc lists, so padding every list to the
// longest of its group adds little. Vertices without any arc come last, and most launches leave them out.
#pragma once

#include "fpga/banks.hpp"
#include "fpga/number_format.hpp"

namespace hopflow {

constexpr std::uint32_t kNone = 0xffffffff;
constexpr Vertex kNoSuchSlot = -2;
constexpr int kMostStripes = 4;

// The vertex in a slot; kNoVertex for kNone, and kNoSuchSlot for any other number.
struct SlotOwners {
  const Vertex* table;
  std::uint32_t last;

  Vertex operator[](std::uint32_t slot) const { return table[std::min(slot + 1, last)]; }
};

class Placement {
 public:
  // One bank's share of a group of rows.
  struct Group {
    std::uint32_t first_row, end_row;
    int bank;
    bool is_split;
    std::uint64_t first_word, words_each;

    std::uint64_t word_of(std::uint32_t row) const { return first_word + (row - first_row) * words_each; }
  };

  Placement(const Graph& graph, int lanes, int stripes, bool may_split, Watch& watch)
      : graph(graph),
        lanes(lanes),
        stripes(stripes),
        lanes_log2(__builtin_ctz(lanes)),
        rows(std::max<std::int64_t>(1, (std::int64_t(graph.vertex_count) + lanes - 1) / lanes)),
        slot_of(graph.vertex_count),
        vertices_(slot_count() + 2, kNoSuchSlot),
        vertex_of(vertices_.data() + 1),
        columns_(choose_columns(may_split)) {
    vertices_[0] = kNoVertex;
    const Array<Arc> in_degrees(graph.vertex_count, 0);
    graph.count_arcs_in(in_degrees.data(), watch);
    const Array<std::uint8_t> columns = BankChooser(graph, columns_, in_degrees.data(), watch).choose();
    const Array<Arc> lengths = list_lengths(columns.data(), watch);

    std::vector<Vertex> order(graph.vertex_count);
    std::iota(order.begin(), order.end(), 0);
    const auto rank = [&](Vertex vertex) {
      if (is_long(vertex)) return std::size_t(lengths[vertex]) + columns_.least_split_degree;
      return std::size_t(lengths[vertex]) + (lengths[vertex] || in_degrees[vertex]);
    };
    sort_descending(order, rank);
    std::array<std::uint32_t, kMostColumns> taken{};
    for (Vertex vertex : order) {
      const std::uint32_t slot = taken[columns[vertex]]++ * columns_.count + columns[vertex];
      vertex_of[slot_of[vertex] = slot] = vertex;
      if (rank(vertex)) connected_rows = std::max(connected_rows, (slot >> lanes_log2) + 1);
    }
    lay_out(lengths.data());
  }

  const Graph& graph;
  const int lanes, stripes, lanes_log2;
  const std::uint32_t rows;
  std::uint32_t connected_rows = 1;  // hold every vertex that has an arc
  std::uint64_t stripe_words = 0;
  const Array<Vertex> slot_of;

 private:
  const Array<Vertex> vertices_;  // for kNone, for each slot, and for any larger number

 public:
  Vertex* const vertex_of;
  std::vector<Group> groups;  // in the order of the kernel's table, and so of their words in each stripe

  SlotOwners owners() const { return {vertices_.data(), std::uint32_t(slot_count()) + 1}; }

  std::size_t slot_count() const { return std::size_t(rows) * lanes; }
  std::size_t place_count() const { return stripe_words * stripes * lanes; }

  // The stripe that has a group's arcs into even rows (0), or into odd ones (1).
  int stripe_of(const Group& group, int half) const {
    const int own = group.bank & (stripes - 1);
    return group.is_split ? (own & ~1) | half : own;
  }

  // Fills the stripes, one after another, with the table and with arcs of a row and a weight each.
  void pack(const NumberFormat& format, std::uint64_t* places, Watch& watch) const {
    fill_places<std::uint64_t>(places, kNone, watch, [format, shift = lanes_log2](double weight, std::uint32_t head) {
      return std::uint64_t(std::uint32_t(format.encode(weight))) << 32 | head >> shift;
    });
    for (const Group& group : groups) {
      *places++ = (group.words_each | (group.is_split ? kGroupSplit : 0)) << 32 | std::uint32_t(group.first_word);
    }
  }

  // Gives each arc's place `value(weight, the head's slot)`, and every other place `padding`.
  template <class T, class Value>
  void fill_places(T* places, T padding, Watch& watch, Value value) const {
    const auto word = [&](int stripe, std::uint64_t number) {
      return places + (stripe * stripe_words + number) * lanes;
    };
    std::vector<std::uint64_t> padded(stripes);  // just ahead of the arcs, so that those find it in the cache
    const auto pad = [&](int stripe, std::uint64_t end) {
      std::fill(word(stripe, std::exchange(padded[stripe], end)), word(stripe, end), padding);
    };
    for (const Group& group : groups) {
      for (std::uint32_t row = group.first_row; row < group.end_row; ++row) {
        prefetch_lists_after(row, group.bank);
        const Vertex tail = vertex_of[row * lanes + group.bank];
        if (tail < 0 || graph.degree(tail) == 0) continue;
        std::array<T*, kMostColumns> next;
        for (int half = 0; half <= group.is_split; ++half) {
          pad(stripe_of(group, half), group.word_of(row + 1));
          T* const first = word(stripe_of(group, half), group.word_of(row));
          for (int lane = 0; lane < lanes; ++lane) next[half * lanes + lane] = first + lane;
        }
        const std::uint32_t mask = (lanes << group.is_split) - 1, step = lanes;
        for (Arc arc = graph.offsets[tail], end = graph.offsets[tail + 1]; arc < end; ++arc) {
          if (end - arc > kArcsAhead) __builtin_prefetch(&slot_of[graph.heads[arc + kArcsAhead]]);
          const std::uint32_t head = slot_of[graph.heads[arc]];
          *next[head & mask] = value(graph.weights.values[arc], head);
          next[head & mask] += step;
        }
        watch.worked(graph.degree(tail));
      }
    }
    for (int stripe = 0; stripe < stripes; ++stripe) pad(stripe, stripe_words);
  }

 private:
  static constexpr int kGroupBits = 5;
  static constexpr Arc kArcsAhead = 24;
  static constexpr std::uint64_t kGroupSplit = 1u << 31;

  static std::uint32_t group_size(std::uint32_t first_row) {
    return first_row >> kGroupBits ? 1u << (31 - __builtin_clz(first_row) - kGroupBits) : 1;
  }

  // A split list takes half the cycles and a second scattered read, so only long ones are split.
  Columns choose_columns(bool may_split) const {
    constexpr int kLeastSplitShare = 16;  // of all arcs; fewer would not repay choosing among more columns
    constexpr int kLeastSplitWords = 4;
    const Arc least = kLeastSplitWords * lanes;
    Arc in_long_lists = 0;
    for (Vertex tail = 0; tail < graph.vertex_count; ++tail) {
      if (graph.degree(tail) >= least) in_long_lists += graph.degree(tail);
    }
    if (may_split && in_long_lists > graph.arc_count / kLeastSplitShare) return {lanes, 2 * lanes, least};
    return {lanes, lanes, std::numeric_limits<Arc>::max()};
  }

  bool is_long(Vertex vertex) const { return graph.degree(vertex) >= columns_.least_split_degree; }

  Array<Arc> list_lengths(const std::uint8_t* columns, Watch& watch) const {
    Array<Arc> lengths(graph.vertex_count);
    for (Vertex tail = 0; tail < graph.vertex_count; ++tail) {
      const int mask = (lanes << is_long(tail)) - 1;
      std::array<Arc, kMostColumns> into{};
      Arc longest = 0;
      for (Arc arc = graph.offsets[tail], end = graph.offsets[tail + 1]; arc < end; ++arc) {
        longest = std::max(longest, ++into[columns[graph.heads[arc]] & mask]);
      }
      lengths[tail] = longest;
      watch.worked(graph.degree(tail) + 1);
    }
    return lengths;
  }

  // A short list in a group of long ones is split too, which cannot lengthen it.
  void lay_out(const Arc* lengths) {
    std::vector<std::uint64_t> ends(stripes);
    for (std::uint32_t row = 0; row < rows; row += group_size(row)) ++ends[0];  // the table comes first
    for (std::uint32_t first = 0; first < rows; first += group_size(first)) {
      for (int bank = 0; bank < lanes; ++bank) {
        Group group{first, std::min(rows, first + group_size(first)), bank, false, 0, 0};
        for (std::uint32_t row = first; row < group.end_row; ++row) {
          if (const Vertex vertex = vertex_of[row * lanes + bank]; vertex >= 0) {
            group.words_each = std::max<std::uint64_t>(group.words_each, lengths[vertex]);
            group.is_split |= is_long(vertex);
          }
        }
        std::uint64_t &even = ends[stripe_of(group, 0)], &odd = ends[stripe_of(group, 1)];
        group.first_word = std::max(even, odd);
        even = odd = group.word_of(group.end_row);
        groups.push_back(group);
      }
    }
    stripe_words = *std::max_element(ends.begin(), ends.end());
  }

  // Each step of the way from a slot to its heads' slots, for a later row of the bank.
  [[gnu::always_inline]] void prefetch_lists_after(std::uint32_t row, int bank) const {
    constexpr std::uint32_t kLookahead = 2;
    const auto tail = [&](std::uint32_t steps) {
      return std::max(0, vertex_of[std::min(rows - 1, row + steps * kLookahead) * lanes + bank]);
    };
    const auto first_arcs = [&](Vertex vertex) { return std::min(graph.degree(vertex), kArcsAhead); };
    __builtin_prefetch(graph.offsets + tail(3));
    prefetch(graph.heads + graph.offsets[tail(2)], first_arcs(tail(2)) + 15);
    prefetch(graph.weights.values + graph.offsets[tail(2)], first_arcs(tail(2)) + 7);
    const Vertex* const heads = graph.heads + graph.offsets[tail(1)];
    for (Arc arc = 0, count = first_arcs(tail(1)); arc < count; ++arc) __builtin_prefetch(&slot_of[heads[arc]]);
  }

  const Columns columns_;
};

}  // namespace hopflow
