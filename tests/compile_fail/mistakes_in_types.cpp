// Each mistake gives one error, though a whole simulation is written with the type.
// errors: 12
// expect: member 'runtime' of your type, so make it a duration such as virga::Seconds
// expect: member 'cores' of your type, so make it an int, or specialise virga::TaskTraits
// expect: member 'cores' of your type, so make it an int, or specialise virga::VmTraits
// expect: member 'memory' of your type, so make it virga::Bytes
// expect: member 'type' of your type, so make it a std::string
// expect: needs a data member 'runtime' in your task type
// expect: needs a data member 'cores' in your VM type
// expect: cannot call the member 'runs_on' of your task type
// expect: cannot call 'describe' of your virga::TaskTraits
// expect: cannot call 'describe' of your virga::VmTraits
// expect: would lose the member 'runs_on' of your task type
#include <virga/study/simulation.hpp>

struct Node {
  int cores = 1;
};

template <class T, class V = Node>
void simulate() {
  virga::Workflow<T> flow;
  flow.add({});
  virga::Simulation(flow, virga::Cloud(1, V{})).run();
}

struct BareRuntime {
  double runtime;
};
struct PartOfACore {
  virga::Seconds runtime;
  double cores = 1.9;
};
struct BareMemory {
  virga::Seconds runtime;
  double memory;
};
struct NumberedType {
  virga::Seconds runtime;
  int type;
};
struct NoRuntime {
  virga::Seconds duration;
};
struct NotConst {
  virga::Seconds runtime;
  bool runs_on(const Node&) { return true; }
};
struct Choosy {
  virga::Seconds runtime;
  bool runs_on(const Node&) const { return true; }
};
struct FractionalVm {
  double cores = 1.9;
};
struct NoCores {
  int threads;
};

struct Both {
  virga::Seconds runtime;
  int cores;
};
template <>
struct virga::TaskTraits<Both> {
  Task describe(const Both&) { return {}; }
};
template <>
struct virga::VmTraits<Both> {
  static Vm describe(Both&) { return {}; }
};

int main() {
  simulate<Both, Both>();
  simulate<BareRuntime>();
  simulate<PartOfACore>();
  simulate<BareMemory>();
  simulate<NumberedType>();
  simulate<NoRuntime>();
  simulate<NotConst>();
  simulate<Choosy, virga::Vm>();
  simulate<virga::Task, FractionalVm>();
  simulate<virga::Task, NoCores>();
  const virga::Workflow<> plain = virga::Workflow<Choosy>();
}
