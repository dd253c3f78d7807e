#include "Model/Builder.h"

#include "floey/IR/Builder.h"
#include "floey/IR/CheckedMemory.h"
#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <cmath>

using namespace llvm;

namespace floey::cimport {

std::string floeyName(StringRef Name) {
  std::string Result = !Name.empty() && isUpper(Name[0]) ? "_" : "";
  for (char C : Name)
    Result += isAlnum(C) ? C : '_';
  return Result;
}

Builder::Builder(Module &M, FunctionId Id) : M(M), Id(Id), F(M.Functions[Id]) {
  F.addBlock();
  enter(F.addBlock());
}

std::optional<int64_t> Builder::constant(Atom A) const {
  if (!A.isConstant())
    return std::nullopt;
  return M.constant(A).Bits;
}

VarId Builder::unsetVariable(const Twine &Name, TypeId Type) {
  return F.addVariable({M.intern(floeyName(Name.str())), Type});
}

VarId Builder::variable(const Twine &Name, TypeId Type) {
  VarId Var = unsetVariable(Name, Type);
  F.Blocks[StartBlock].Run.push_back(makeCopy(Var, zero(Type)));
  return Var;
}

VarId Builder::parameter(const Twine &Name, TypeId Type) {
  VarId Var = unsetVariable(Name, Type);
  F.Blocks[StartBlock].Params.push_back(Var);
  return Var;
}

void Builder::name(Atom Temporary, const Twine &Name) {
  F.Variables[Temporary.variable()].Name = M.intern(floeyName(Name.str()));
}

Atom Builder::read(VarId Var) {
  return emit({Opcode::Copy}, Atom::ofVariable(Var), F.Variables[Var].Type);
}

void Builder::write(VarId Var, Atom Value) {
  F.Blocks[Current].Run.push_back(makeCopy(Var, Value, Position));
}

Atom Builder::emit(Operation Op, ArrayRef<Atom> Args, TypeId Result) {
  VarId Var = F.addVariable({"", Result});
  F.Blocks[Current].Run.push_back(
      {Op, {Args.begin(), Args.end()}, Var, Position});
  return Atom::ofVariable(Var);
}

Atom Builder::apply(Primitive P, ArrayRef<Atom> Args) {
  TypeId Result = resultType(M, F, P, Args);
  PrimitiveBehaviour Behaviour = primitiveInfo(P).Behaviour;
  if ((Behaviour == PrimitiveBehaviour::Pure ||
       Behaviour == PrimitiveBehaviour::MayFail) &&
      all_of(Args, [](Atom A) { return A.isConstant(); })) {
    SmallVector<int64_t, 2> Bits(
        map_range(Args, [&](Atom A) { return M.constant(A).Bits; }));
    // No constant spells a NaN's sign, which printf shows, or its other bits.
    const bool SetsBits = P == Primitive::Negate ||
                          P == Primitive::BitsToReal ||
                          P == Primitive::BitsToSingle;
    if (auto Folded = evaluatePrimitive(P, M.typeOf(F, Args[0]), Bits);
        Folded && !(SetsBits && Result == RealType &&
                    std::isnan(std::bit_cast<double>(*Folded))))
      return M.getScalar(Result, *Folded);
  }
  const Atom Computed = emit(Operation::of(P), Args, Result);
  if (P == Primitive::Multiply && Result == IntType)
    for (unsigned I : {0, 1})
      if (std::optional<int64_t> Factor = constant(Args[I]))
        Products[Computed.key()] = {Args[1 - I], *Factor};
  return Computed;
}

Atom Builder::add(Atom Left, Atom Right) {
  if (isZero(Left) || isZero(Right))
    return isZero(Left) ? Right : Left;
  std::optional<int64_t> Known = constant(Right);
  if (Known && *Known < 0 && *Known != INT64_MIN)
    return apply(Primitive::Subtract, {Left, integer(-*Known)});
  return apply(Primitive::Add, {Left, Right});
}

Atom Builder::multiply(Atom Left, Atom Right) {
  if (isZero(Left) || constant(Right) == 1)
    return Left;
  if (isZero(Right) || constant(Left) == 1)
    return Right;
  return apply(Primitive::Multiply, {Left, Right});
}

bool Builder::isMultipleOf(Atom Product, int64_t Divisor) const {
  if (std::optional<int64_t> Known = constant(Product))
    return *Known % Divisor == 0;
  auto Found = Products.find(Product.key());
  return Divisor == 1 ||
         (Found != Products.end() && Found->second.second % Divisor == 0);
}

std::optional<Atom> Builder::exactQuotient(Atom Product, int64_t Divisor) {
  if (!isMultipleOf(Product, Divisor))
    return std::nullopt;
  if (Divisor == 1)
    return Product;
  if (std::optional<int64_t> Known = constant(Product))
    return integer(*Known / Divisor);
  const auto [Other, Factor] = Products.lookup(Product.key());
  return multiply(Other, integer(Factor / Divisor));
}

Atom Builder::load(Atom Array, ArrayRef<Atom> Indices, TypeId Element) {
  AtomList Args{Array};
  append_range(Args, Indices);
  return emit({Opcode::Load}, Args, Element);
}

void Builder::store(Atom Array, ArrayRef<Atom> Indices, Atom Value) {
  Decision Store{{Opcode::Store}, {Array}, NoId, Position};
  append_range(Store.Args, Indices);
  Store.Args.push_back(Value);
  F.Blocks[Current].Run.push_back(std::move(Store));
}

Atom Builder::callLibc(StringRef Name, ArrayRef<Atom> Args) {
  AtomList All{M.getString(Name)};
  append_range(All, Args);
  return emit(Operation::of(Primitive::Libc), All,
              LibcFunction::typeOf(findLibcFunction(Name)->result()));
}

SmallVector<Atom, 4> Builder::takeApart(Atom Data) {
  BlockId Inside = F.addBlock();
  F.Blocks[Current].End =
      BlockEnd::branch({{Opcode::Case}, {Data}}, Arm{0, Inside});
  Current = Inside;
  SmallVector<Atom, 4> Fields;
  for (TypeId Type : M.Types[M.typeOf(F, Data)].Constructors[0].Fields) {
    VarId Var = F.addVariable({"", Type});
    F.Blocks[Inside].Params.push_back(Var);
    Fields.push_back(Atom::ofVariable(Var));
  }
  return Fields;
}

BlockId Builder::label(const Twine &Name) {
  BlockId Label = F.addBlock();
  F.Blocks[Label].Name = M.intern(floeyName(Name.str()));
  F.Blocks[Label].Loc = Position;
  return Label;
}

void Builder::finishBlock(BlockEnd End) {
  End.Test.Loc = Position;
  F.Blocks[Current].End = std::move(End);
  Current = F.addBlock();
}

void Builder::enter(BlockId Label) {
  F.Blocks[Current].End = BlockEnd::exit(Label, {});
  Current = Label;
}

void Builder::jump(BlockId Label) { finishBlock(BlockEnd::exit(Label, {})); }

BlockId Builder::armTo(BlockId Label) {
  BlockId Block = F.addBlock();
  F.Blocks[Block].End = BlockEnd::exit(Label, {});
  return Block;
}

void Builder::branch(Atom Condition, BlockId IfTrue, BlockId IfFalse) {
  if (std::optional<int64_t> Known = constant(Condition))
    return jump(*Known != 0 ? IfTrue : IfFalse);
  finishBlock(BlockEnd::branch({{Opcode::Case}, {Condition}},
                               {{1, armTo(IfTrue)}, {0, armTo(IfFalse)}}));
}

void Builder::select(Atom Value, ArrayRef<Choice> Choices, BlockId Default) {
  if (Value.isConstant() || Choices.empty()) {
    const auto *Taken = find_if(
        Choices, [&](const Choice &C) { return C.first == constant(Value); });
    return jump(Taken == Choices.end() ? Default : Taken->second);
  }
  SmallVector<Arm> Arms;
  for (auto [Number, Label] : Choices)
    Arms.push_back({Number, armTo(Label)});
  Arms.push_back({0, armTo(Default), /*IsDefault=*/true});
  finishBlock(BlockEnd::branch({{Opcode::Case}, {Value}}, Arms));
}

void Builder::leave(Atom Result) { finishBlock(BlockEnd::leave(0, Result)); }

void Builder::stop(Primitive P, ArrayRef<Atom> Args) {
  apply(P, Args);
  finishBlock({});
}

void Builder::ifElse(Atom Condition, function_ref<void()> Then,
                     function_ref<void()> Else) {
  BlockId IfTrue = label(""), IfFalse = label(""), Join = label("join");
  branch(Condition, IfTrue, IfFalse);
  enter(IfTrue);
  Then();
  jump(Join);
  enter(IfFalse);
  if (Else)
    Else();
  enter(Join);
}

Atom Builder::choose(Atom Condition, function_ref<Atom()> Then,
                     function_ref<Atom()> Else) {
  if (std::optional<int64_t> Known = constant(Condition))
    return *Known != 0 ? Then() : Else();
  VarId Result = NoId;
  ifElse(
      Condition,
      [&] {
        Atom Chosen = Then();
        Result = variable("", M.typeOf(F, Chosen));
        write(Result, Chosen);
      },
      [&] { write(Result, Else()); });
  return read(Result);
}

void Builder::repeat(Atom Count, function_ref<void(Atom)> Body) {
  if (constant(Count) == 1)
    return Body(integer(0));
  VarId Counter = variable("k", IntType);
  write(Counter, integer(0));
  BlockId Header = label("each");
  enter(Header);
  Atom Index = read(Counter);
  ifElse(apply(Primitive::Less, {Index, Count}), [&] {
    Body(Index);
    write(Counter, add(Index, integer(1)));
    jump(Header);
  });
}

void Builder::check(Atom Condition, const Twine &Otherwise) {
  if (constant(Condition) != 1)
    ifElse(
        Condition, [] {},
        [&] { stop(Primitive::Fail, M.getString(Otherwise.str())); });
}

void Builder::checkSize(Atom Count) {
  check(apply(Primitive::GreaterEqual, {Count, integer(0)}),
        "the size is larger than any object");
}

void Builder::refuse(const Twine &Message) {
  Diagnostics.push_back({Current, Position, Message.str()});
  ++NumErrors;
  LastRefusedIn = Current;
}

void Builder::warn(const Twine &Message) {
  Diagnostics.push_back({Current, Position, Message.str(), /*IsWarning=*/true});
}

void Builder::refuseInitializer() {
  if (NumErrors == 0)
    refuse("this form of static initializer is not supported");
}

} // namespace floey::cimport
