// How a scheduler tells the engine that it need not be asked at every instant.
#pragma once

namespace virga {

/// Specialise this as true for a scheduler whose `decide` has nothing to do until a task becomes ready, an
/// attempt ends, a VM changes its state or a timer fires. The engine then skips the instants in between, such
/// as the end of a transfer, and runs faster. It may also begin a replication twice. A derived class does not
/// inherit the promise.
template <class Scheduler>
inline constexpr bool decides_only_on_changes = false;

}  // namespace virga
