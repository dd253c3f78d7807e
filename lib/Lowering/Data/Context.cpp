#include "Context.h"

using namespace llvm;

namespace floey::data {

Context::Context(PassContext &Pass)
    : Pass(Pass), M(Pass.M), Layouts(Pass.layouts()), Calls(Pass.calls()),
      Effect(Pass.effectAnalysis()), Stack(M, Calls),
      HasExports(
          any_of(M.Functions,
                 [](const Function &F) { return F.Link == Linkage::Export; })),
      Allocates(M.Functions.size()), Owners(M.Functions.size()),
      WantedBlanks(M.Functions.size()) {
  auto AllocatesItself = [&](FunctionId Id) {
    const Function &F = M.Functions[Id];
    FlowGraph Flow(F);
    return any_of(Flow.order(), [&](BlockId B) {
      return any_of(F.Blocks[B].Run, [&](const Decision &D) {
        return makesCell(F, D) || M.is(D.Op, DataOpcode::Reuse) ||
               M.is(D.Op, DataOpcode::Allocate);
      });
    });
  };
  for (ArrayRef<FunctionId> Group : Calls.groups()) {
    bool Any = any_of(Group, [&](FunctionId Id) {
      return any_of(Calls.callees(Id),
                    [&](FunctionId Callee) { return Allocates[Callee]; }) ||
             AllocatesItself(Id);
    });
    for (FunctionId Id : Group)
      Allocates[Id] = Any;
  }
}

std::optional<DataOperation> Context::allocation(const Function &F,
                                                 const Decision &D) const {
  if (makesCell(F, D))
    return DataOperation{DataOpcode::Allocate, F.Variables[D.Result].Type,
                         D.Op.Id};
  if (M.is(D.Op, DataOpcode::Allocate))
    return M.dataOperation(D.Op);
  return std::nullopt;
}

bool Context::onlyReads(const Function &F, const Decision &D) const {
  switch (D.Op.Code) {
  case Opcode::Primitive:
  case Opcode::Load:
  case Opcode::Case:
  case Opcode::Row:
  case Opcode::Dimension:
  case Opcode::Reference:
  case Opcode::And:
  case Opcode::Or:
  case Opcode::Intrinsic:
    return true;
  case Opcode::Construct:
    return !layoutOf(F, D.Result).IsCounted;
  case Opcode::Call:
    return !Allocates[D.callee()] &&
           Effect.ofFunction(D.callee()).Writes.empty() &&
           none_of(
               M.Functions[D.callee()].Branches,
               [&](const BranchSpec &Spec) { return anyCounted(Spec.Types); });
  case Opcode::Copy:
    return none_of(D.Args, [&](Atom A) { return isCounted(F, A); });
  case Opcode::Store:
    return !isCounted(F, D.Args.back());
  case Opcode::Data:
    return M.is(D.Op, DataOpcode::FieldAddress) ||
           M.is(D.Op, DataOpcode::Placeholder) ||
           M.is(D.Op, DataOpcode::Discard);
  }
  llvm_unreachable("every opcode is handled");
}

void Context::remark(Remark::Kind Outcome, StringRef Name, SourceLoc Loc,
                     const Twine &Message, VarId About) const {
  if (wantsRemarks())
    Unsent.push_back({About, {Outcome, Name.str(), Loc, {}, Message.str()}});
}

void Context::retractRemarks(VarId About) {
  llvm::erase_if(Unsent,
                 [&](const auto &Entry) { return Entry.first == About; });
}

void Context::sendRemarks() {
  for (const auto &[About, Note] : std::exchange(Unsent, {}))
    Pass.remark(Note.Outcome, Note.Pass, Note.Loc, Note.Message);
}

bool Context::givesView(const Function &F, const Decision &D) const {
  return D.Op.Code == Opcode::Row || D.Op.Code == Opcode::Reference ||
         (D.Op.is(Primitive::Slice) && M.isArray(F.Variables[D.Result].Type));
}

std::string describe(const Function &F, VarId Var) {
  StringRef Name = F.Variables[Var].Name;
  return Name.empty() ? "a value" : ("'" + Name + "'").str();
}

} // namespace floey::data
