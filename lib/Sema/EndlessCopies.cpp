// Finds recursion that would need endless copies, without making any.
//
// A type variable depends on every type that a call or a field gives it, and a
// named type on its arguments. Copies are endless just when a cycle of these
// dependencies passes through a named type: each turn wraps the variable again.
//
// A parameter of function type counts as such a variable, and a local function
// as a named type whose arguments are the parameters that its copy depends on.

#include "Program.h"
#include "floey/Basic/DiagnosticKinds.h"
#include "floey/IR/Components.h"

using namespace floey;
using namespace floey::sema;

namespace {

class DependencyGraph {
public:
  explicit DependencyGraph(Program &P);

  uint32_t componentOf(TypeRef Type) { return ComponentOf[vertex(Type)]; }

private:
  uint32_t vertex(TypeRef Type);
  void depend(uint32_t From, TypeRef On);

  Program &P;
  llvm::DenseMap<TypeRef, uint32_t> VertexOf;
  /// These three by vertex.
  std::vector<TypeRef> Types;
  std::vector<llvm::SmallVector<uint32_t, 2>> Dependencies;
  std::vector<uint32_t> ComponentOf;
};

} // namespace

uint32_t DependencyGraph::vertex(TypeRef Type) {
  Type = P.Types.find(Type);
  const auto [Slot, IsNew] = VertexOf.try_emplace(Type, Types.size());
  if (IsNew) {
    Types.push_back(Type);
    Dependencies.emplace_back();
  }
  return Slot->second;
}

void DependencyGraph::depend(uint32_t From, TypeRef On) {
  const uint32_t To = vertex(On);
  Dependencies[From].push_back(To);
}

DependencyGraph::DependencyGraph(Program &P) : P(P) {
  for (const Instantiation &Use : P.Instantiations)
    depend(vertex(Use.Variable), Use.Argument);
  for (uint32_t Vertex = 0; Vertex != Types.size(); ++Vertex) {
    const TypeNode &Node = P.Types[Types[Vertex]];
    if (Node.Kind != TypeKind::Named)
      continue;
    for (unsigned I = 0; I < Node.NumArgs; ++I)
      depend(Vertex, P.Types.argument(Node, I));
    for (const TypeRef Hidden : P.HiddenParams.of(Node.Id))
      depend(Vertex, Hidden);
  }

  ComponentOf.resize(Types.size());
  for (const auto &[Number, Found] :
       llvm::enumerate(findComponents(Dependencies)))
    for (const uint32_t Vertex : Found.Members)
      ComponentOf[Vertex] = Number;
}

static void instantiateFunctionParameters(Program &P) {
  llvm::DenseMap<uint32_t, TypeRef> Variables;
  auto VariableFor = [&](uint32_t Parameter) {
    const auto [Slot, IsNew] = Variables.try_emplace(Parameter);
    if (IsNew)
      Slot->second = P.Types.add(TypeKind::Variable);
    return Slot->second;
  };
  auto TypeFor = [&](const FunctionInfo &F) {
    if (F.Parameter != NoId)
      return VariableFor(F.Parameter);
    llvm::SmallVector<TypeRef> Held;
    auto Hold = [&](uint32_t Parameter) {
      if (P.Types.isFunction(P.Variables[Parameter].Type))
        Held.push_back(VariableFor(Parameter));
    };
    llvm::for_each(P.Captures.of(F.Name.Id), Hold);
    // An array belongs to one copy of its owner. The last is the innermost.
    const llvm::ArrayRef<uint32_t> Owners = P.ArrayOwners.of(F.Name.Id);
    for (uint32_t Owner = Owners.empty() ? NoId : Owners.back(); Owner != NoId;
         Owner = P.Functions[Owner].Parent)
      for (const syntax::Parameter &Param : P.Functions[Owner].Def->Params)
        Hold(Param.Variable.Id);
    return P.Types.addNamed(FunctionTypeId, Held, {});
  };
  llvm::DenseMap<uint32_t, TypeRef> Types;
  for (const FunctionArgument &Use : P.FunctionArguments) {
    const auto [Slot, IsNew] = Types.try_emplace(Use.Function);
    if (IsNew)
      Slot->second = TypeFor(P.Functions[Use.Function]);
    P.Instantiations.push_back(
        {VariableFor(Use.Parameter), Slot->second, Use.Name, Use.Loc});
  }
}

void sema::checkForEndlessCopies(Program &P, DiagnosticEngine &Diags) {
  instantiateFunctionParameters(P);
  DependencyGraph Graph(P);
  llvm::DenseSet<uint32_t> Components, Places;
  for (const Instantiation &Use : P.Instantiations) {
    const uint32_t Component = Graph.componentOf(Use.Variable);
    if (P.Types[Use.Argument].Kind == TypeKind::Named &&
        Graph.componentOf(Use.Argument) == Component &&
        Components.insert(Component).second &&
        Places.insert(Use.Loc.Offset).second)
      Diags.report(Use.Loc, Diag::EndlessCopies)
          << P.text(Use.Name)
          << (P.Types.isFunction(Use.Argument) ? "a local function of the last"
                                               : "a larger type than the last");
  }
}
