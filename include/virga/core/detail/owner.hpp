// Ownership that is cheap to compile. Each type in a `std::unique_ptr` or a `std::make_shared` brings some
// forty functions, and every user compiles the engine's dozen.
#pragma once

#include <memory>
#include <utility>

namespace virga::detail {

/// The part of `std::unique_ptr` that the engine uses.
template <class T>
class Owner {
 public:
  Owner() = default;
  explicit Owner(T* object) : object_(object) {}
  Owner(Owner&& other) noexcept : object_(other.object_) { other.object_ = nullptr; }
  Owner& operator=(Owner&& other) noexcept {
    T* const mine = object_;
    object_ = other.object_;
    other.object_ = mine;
    return *this;
  }
  ~Owner() { delete object_; }

  explicit operator bool() const { return object_ != nullptr; }
  [[nodiscard]] T* get() const { return object_; }
  T* operator->() const { return object_; }
  T& operator*() const { return *object_; }

 private:
  T* object_ = nullptr;
};

[[gnu::noinline]] inline std::shared_ptr<const void> share_erased(const void* object,
                                                                  void (*destroy)(const void*)) {
  return {object, destroy};
}

/// Takes over an object made with `new`. All types have one kind of control block.
template <class T>
std::shared_ptr<const T> share(const T* object) {
  return {share_erased(object, [](const void* erased) { delete static_cast<const T*>(erased); }), object};
}

}  // namespace virga::detail
