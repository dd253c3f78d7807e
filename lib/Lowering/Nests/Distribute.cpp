// Loop distribution:
//
//   for j { A(j). B(j) }    =>    for j { A(j) } for j { B(j) }
//
// It is allowed unless A depends on B of an earlier trip.

#include "Legality.h"
#include "Rewrites.h"

using namespace llvm;

namespace floey::nests {

/// Joins the parts that a dependence runs backwards over.
static std::vector<NodeList> joinDependent(Nest &N, const Node &Loop,
                                           const LoopPath &Outer,
                                           std::vector<NodeList> Parts) {
  std::vector<std::vector<Reference>> References;
  References.reserve(Parts.size());
  for (const NodeList &Part : Parts)
    References.push_back(referencesIn(Part, Outer + Loop));
  std::vector<bool> JoinsPrevious(Parts.size());
  for (size_t Later = Parts.size(); Later-- != 0;)
    for (size_t Earlier = 0; Earlier != Later; ++Earlier)
      if (const Instruction *Access =
              findDependence(N, References[Later], References[Earlier],
                             Outer.size(), Direction::Earlier)) {
        noteDependence(N, Loop, Access);
        for (size_t I = Earlier + 1; I <= Later; ++I)
          JoinsPrevious[I] = true;
        break;
      }

  std::vector<NodeList> Joined;
  for (auto [I, Part] : enumerate(Parts))
    append(JoinsPrevious[I] ? Joined.back() : Joined.emplace_back(),
           std::move(Part));
  return Joined;
}

NodeList distribute(Nest &N, Node Loop, const LoopPath &Outer,
                    function_ref<bool(const Node &)> IsWanted) {
  std::vector<NodeList> Parts;
  bool WasAlone = true;
  for (const Node &Each : Loop.Body) {
    const bool IsAlone = Each.isLoop() && IsWanted(Each);
    (IsAlone || WasAlone ? Parts.emplace_back() : Parts.back()).push_back(Each);
    WasAlone = IsAlone;
  }
  if (Parts.size() > 1 && !Loop.Carried.empty()) {
    noteDependence(N, Loop, nullptr);
    Parts.clear();
  }
  if (Parts.size() > 1)
    Parts = joinDependent(N, Loop, Outer, std::move(Parts));

  NodeList Result;
  if (Parts.size() < 2 || !widen(N, Loop, Outer, Parts)) {
    Result.push_back(std::move(Loop));
    return Result;
  }
  for (NodeList &Part : Parts)
    Result.push_back(Loop.around(std::move(Part)));
  N.Done.push_back({Loop.Origin, "the loop is distributed over its body"});
  return Result;
}

} // namespace floey::nests
