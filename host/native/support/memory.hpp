// Containers that cost no more than the part of them that is used.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace hopflow {

// Unlike std::vector, it leaves its elements unwritten unless it is given a value.
template <class T>
class Array {
 public:
  Array() = default;
  explicit Array(std::size_t size) : items_(new T[size]), size_(size) { ask_for_huge_pages(); }
  Array(std::size_t size, T value) : Array(size) { std::fill_n(data(), size, value); }

  T* data() const { return items_.get(); }
  T& operator[](std::size_t index) const { return items_[index]; }

  // Room for `size` elements. The old ones may be lost.
  T* room_for(std::size_t size) {
    if (size > size_) *this = Array(std::max(size, 2 * size_));
    return data();
  }

 private:
  // Scattered reads of a large array otherwise wait on the TLB.
  void ask_for_huge_pages() const {
#ifdef MADV_HUGEPAGE
    constexpr std::uintptr_t kHugePage = 2 << 20;
    const auto begin = (reinterpret_cast<std::uintptr_t>(data()) + kHugePage - 1) & -kHugePage;
    const auto end = reinterpret_cast<std::uintptr_t>(data() + size_) & -kHugePage;
    if (begin < end) madvise(reinterpret_cast<void*>(begin), end - begin, MADV_HUGEPAGE);
#endif
  }

  std::unique_ptr<T[]> items_;
  std::size_t size_ = 0;
};

// GCC drops a call that only prefetches, unless it is inlined.
template <class T>
[[gnu::always_inline]] inline void prefetch(const T* items, std::size_t count) {
  constexpr std::size_t kCacheLine = 64;
  for (std::size_t index = 0; index < count; index += kCacheLine / sizeof(T)) __builtin_prefetch(items + index);
}

// A growing list whose `push` is small enough that the compiler always inlines it, as it does not std::vector's.
template <class T>
class Buffer {
 public:
  void push(T item) {
    if (__builtin_expect(end_ == room_end_, 0)) grow();
    *end_++ = item;
  }

  T pop() { return *--end_; }

  T* begin() const { return items_.get(); }
  T* end() const { return end_; }
  std::size_t size() const { return end_ - begin(); }
  bool empty() const { return end_ == begin(); }
  void clear() { end_ = begin(); }
  void drop_first(std::size_t count) { end_ = std::copy(begin() + count, end_, begin()); }

 private:
  [[gnu::noinline]] void grow() {
    const std::size_t room = 2 * size() + 16;
    std::unique_ptr<T[]> larger(new T[room]);
    end_ = std::copy(begin(), end_, larger.get());
    items_ = std::move(larger);
    room_end_ = begin() + room;
  }

  std::unique_ptr<T[]> items_;
  T *end_ = nullptr, *room_end_ = nullptr;
};

// An array whose pages are made when they are first touched.
template <class T>
class PagedArray {
 public:
  explicit PagedArray(std::size_t size) : pages_(new Page[size / kPage + 1]) {}

  T& operator[](std::size_t index) {
    auto& page = pages_[index / kPage];
    if (!page) page = std::make_unique<std::array<T, kPage>>();
    return (*page)[index % kPage];
  }

 private:
  static constexpr std::size_t kPage = 128;
  using Page = std::unique_ptr<std::array<T, kPage>>;
  std::unique_ptr<Page[]> pages_;
};

// Lends out workspaces, so that concurrent searches share none and a short search need not build one. It takes no
// lock, which a process that forks during a search would inherit locked.
template <class T>
class Pool {
 public:
  ~Pool() {
    for (auto& slot : idle_) delete slot.load();
  }

  // If `use` throws, its workspace is in an unknown state and is dropped.
  template <class Use>
  void lend(std::size_t size, Use use) {
    std::unique_ptr<T> item = take();
    if (!item) item = std::make_unique<T>(size);
    use(*item);
    item->clear();
    for (auto slot = idle_.begin(); item && slot < idle_.end(); ++slot) item.reset(slot->exchange(item.release()));
  }

 private:
  std::unique_ptr<T> take() {
    for (auto& slot : idle_) {
      if (T* const item = slot.load() ? slot.exchange(nullptr) : nullptr) return std::unique_ptr<T>(item);
    }
    return nullptr;
  }

  std::array<std::atomic<T*>, 256> idle_{};
};

}  // namespace hopflow
