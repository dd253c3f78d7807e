#include "FunctionText.h"

#include "LoweredText.h"
#include "VariableNames.h"

#include "floey/IR/CheckedMemory.h"
#include "floey/IR/Intrinsics.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

#include <cmath>

using namespace llvm;

namespace floey::printer {

namespace {

enum Precedence : uint8_t { Or, Xor, And, Compare, Sum, Product, Unary, Tight };

Precedence precedenceOf(Operation Op) {
  if (Op.Code == Opcode::Or || Op.Code == Opcode::And)
    return Op.Code == Opcode::Or ? Or : And;
  if (Op.Code != Opcode::Primitive)
    return Tight;
  const PrimitiveForm Form = primitiveInfo(Op.primitive()).Form;
  if (Form != PrimitiveForm::Infix)
    return Form == PrimitiveForm::Prefix ? Unary : Tight;
  switch (Op.primitive()) {
  case Primitive::Xor:
    return Xor;
  case Primitive::Add:
  case Primitive::Subtract:
  case Primitive::Concat:
    return Sum;
  case Primitive::Multiply:
  case Primitive::Divide:
  case Primitive::Modulo:
    return Product;
  default:
    return Compare;
  }
}

Precedence precedenceOf(const Constant &C) {
  if (C.Type == RealType && !std::isfinite(C.real()))
    return Product;
  // A Real's sign is its top bit too.
  return C.Bits < 0 ? Unary : Tight;
}

/// Whether `f(x).` reads better than `_ <- f(x).`
bool isCalledForEffect(const Decision &D) {
  return D.isCall() || D.Op.endsProgram() || D.Op.is(Primitive::Fill) ||
         D.Op.is(Primitive::CopyElements) || D.Op.is(Primitive::Libc) ||
         (usesCheckedMemory(D.Op) &&
          primitiveInfo(D.Op.primitive()).result() == 'u') ||
         (D.Op.Code == Opcode::Primitive &&
          primitiveInfo(D.Op.primitive()).Behaviour ==
              PrimitiveBehaviour::InputOutput);
}

} // namespace

FunctionText::FunctionText(Symbols &Names, SourceLines &Lines,
                           const Function &Source, raw_ostream &Out)
    : Names(Names), Lines(Lines), M(Names.module()), Out(Out),
      Collected(collect(M, Source, Lines)), Graph(code()),
      Expressions(code().Variables.size()),
      VariableTable(&Names.constantTable()),
      VariableNames(nameVariables(Collected, Graph, reserveArrayNames())),
      LabelNames(code().Blocks.size()) {
  for (const Decision &D : code().Prologue)
    Expressions[D.Result] = &D;
  for (BlockId B : Graph.order())
    for (const Decision &D : code().Blocks[B].Run)
      if (!Collected.isStatement(D))
        Expressions[D.Result] = &D;
  nameLabels();
}

/// Where sequences are values, a variable would hide an array of its name.
NameTable &FunctionText::reserveArrayNames() {
  bool HasValues = any_of(code().Variables, [&](const Variable &V) {
    return M.isSequence(V.Type);
  });
  if (!HasValues)
    return VariableTable;
  DenseSet<StringRef> Used;
  for (BlockId B : Graph.order())
    for (const Decision &D : code().Blocks[B].Run)
      if (ArrayId Named = M.namedBy(D);
          Named != NoId && Used.insert(Names.array(Named)).second)
        VariableTable.claim(Names.array(Named));
  return VariableTable;
}

void FunctionText::nameLabels() {
  LabelTable.claim(ScopeLabel);
  if (code().IsControl)
    for (const BranchSpec &Branch : code().Branches)
      LabelTable.claim(Branch.Name);
  for (BlockId B : Graph.order()) {
    if (!isLabel(code(), Graph, B))
      continue;
    const StringRef Name = code().Blocks[B].Name;
    LabelNames[B] =
        !Name.empty() ? LabelTable.claim(Name)
                      : LabelTable.claim(Graph.isLoopHeader(B) ? "lp" : "join",
                                         NameTable::Style::Numbers);
  }
}

StringRef FunctionText::binder(VarId V) const {
  return Collected.Uses[V] == 0 ? "_" : variable(V);
}

Atom FunctionText::resolve(Atom A) const {
  while (A.isVariable() && Expressions[A.variable()] &&
         Expressions[A.variable()]->Op.Code == Opcode::Copy)
    A = Expressions[A.variable()]->Args[0];
  return A;
}

unsigned FunctionText::precedence(Atom A) const {
  A = resolve(A);
  if (A.isConstant())
    return Names.isNamed(A) ? Tight : precedenceOf(M.constant(A));
  const Decision *D = Expressions[A.variable()];
  return D && claimsText(D->Claimed).empty() ? precedenceOf(D->Op) : Tight;
}

void FunctionText::writeValue(Atom A) {
  if (A.isConstant())
    Names.writeConstant(A, Out);
  else if (const Decision *D = Expressions[A.variable()])
    writeOperation(*D);
  else
    Out << variable(A.variable());
}

void FunctionText::writeOperand(Atom A, unsigned LeastPrecedence) {
  const bool NeedsParentheses = precedence(A) < LeastPrecedence;
  Out << (NeedsParentheses ? "(" : "");
  writeValue(A);
  Out << (NeedsParentheses ? ")" : "");
}

void FunctionText::writeInfix(const Decision &D, StringRef Spelling) {
  const unsigned Level = precedenceOf(D.Op);
  writeOperand(D.Args[0], Level == Compare ? Level + 1 : Level);
  if (Spelling == "*" || Spelling == "/") {
    Out << Spelling;
    writeOperand(D.Args[1], Tight);
    return;
  }
  Out << ' ' << Spelling << ' ';
  writeOperand(D.Args[1], Level + 1);
}

void FunctionText::writeValues(ArrayRef<Atom> Values) {
  if (!Values.empty())
    writeCall("", Values);
}

void FunctionText::writeCall(StringRef Callee, ArrayRef<Atom> Args) {
  Out << Callee << '(';
  interleaveComma(Args, Out, [&](Atom A) { writeValue(A); });
  Out << ')';
}

void FunctionText::writeElement(const Decision &Access) {
  writeOperand(Access.array(), Tight);
  for (auto [I, Index] : enumerate(Access.indices())) {
    Out << '[';
    writeValue(Index);
    Out << (Access.Claimed.isInBounds(I) ? "]@unchecked" : "]");
  }
}

void FunctionText::writeOperation(const Decision &D) {
  Lines.mark(Out, Lines.lineOf(code(), D));
  switch (D.Op.Code) {
  case Opcode::Copy:
  case Opcode::Reference:
  case Opcode::Case:
    return writeValue(D.Args[0]);
  case Opcode::Construct:
    Out << Names.constructor(code().Variables[D.Result].Type, D.Op.Id);
    return writeValues(D.Args);
  case Opcode::Call:
    return writeCall(Names.function(D.callee()), D.Args);
  case Opcode::Load:
  case Opcode::Row:
    return writeElement(D);
  case Opcode::Store:
    writeElement(D);
    Out << " <- ";
    return writeValue(D.Args.back());
  case Opcode::Dimension:
    if (D.Op.Id == 0)
      return writeCall(Names.primitive(Primitive::Length), D.Args);
    Out << "@dimension(";
    writeValue(D.Args[0]);
    Out << ", " << D.Op.Id << ')';
    return;
  case Opcode::And:
    return writeInfix(D, "&&");
  case Opcode::Or:
    return writeInfix(D, "||");
  case Opcode::Intrinsic:
    return writeCall(nameOf(intrinsicOf(D.Op)), D.Args);
  case Opcode::Data:
    return writeCall(dataOperationText(M.dataOperation(D.Op), Names), D.Args);
  case Opcode::Primitive:
    break;
  }
  const std::string Claimed = claimsText(D.Claimed);
  const bool NeedsParentheses = !Claimed.empty() && precedenceOf(D.Op) != Tight;
  Out << (NeedsParentheses ? "(" : "");
  writePrimitive(D);
  Out << (NeedsParentheses ? ")" : "") << Claimed;
}

void FunctionText::writePrimitive(const Decision &D) {
  const PrimitiveInfo &Info = primitiveInfo(D.Op.primitive());
  if (Info.Form == PrimitiveForm::Infix)
    return writeInfix(D, Info.Spelling);
  if (Info.Form == PrimitiveForm::Literal) {
    Out << '[';
    interleaveComma(D.Args, Out, [&](Atom A) { writeValue(A); });
    Out << ']';
    return;
  }
  Out << Names.primitive(Info.Id);
  if (Info.Form == PrimitiveForm::Prefix)
    return writeOperand(D.Args[0], Tight);
  if (Info.Form == PrimitiveForm::Control && D.Args.empty())
    return;
  Out << '(';
  // A format, and what its `%s` stands for, cannot be a constant's name.
  const bool TakesLiterals = Info.parameters().contains('s');
  interleaveComma(D.Args, Out, [&](Atom A) {
    if (TakesLiterals && A.isConstant() && M.constant(A).Type == StringType)
      Names.writeLiteral(A, Out);
    else
      writeValue(A);
  });
  Out << ')';
}

void FunctionText::writeStatement(const Decision &D) {
  if (D.Result != NoId &&
      (Collected.Uses[D.Result] != 0 || !isCalledForEffect(D))) {
    Out << binder(D.Result);
    if (needsType(M, code(), D))
      Out << ": " << Names.type(code().Variables[D.Result].Type);
    Out << " <- ";
  }
  writeOperation(D);
}

void FunctionText::writeTest(const Decision &Test) {
  if (Test.Op.Code == Opcode::Case)
    Out << "case ";
  writeOperation(Test);
}

void FunctionText::writePattern(const Decision &Test, const Arm &A) {
  if (A.IsDefault) {
    Out << '_';
    return;
  }
  if (Test.isCall())
    Out << M.Functions[Test.callee()].Branches[A.Value].Name;
  else if (Test.Op.Code == Opcode::Primitive)
    Out << branchesOf(Test.Op.primitive())[A.Value].Name;
  else
    Names.writeScalar(M.typeOf(code(), Test.Args[0]), A.Value, Out);
  if (A.IsLikely)
    Out << "@likely";
  const ArrayRef<VarId> Fields = code().Blocks[A.Target].Params;
  if (Fields.empty())
    return;
  Out << '(';
  interleaveComma(Fields, Out, [&](VarId V) { Out << binder(V); });
  Out << ')';
}

void FunctionText::writeParameters(ArrayRef<VarId> Params, bool HideUnused,
                                   ArrayRef<Width> Sizes,
                                   ArrayRef<CDimensionList> Dimensions) {
  auto NameOf = [&](unsigned I) { return std::string(variable(Params[I])); };
  auto TypeOf = [&](size_t I) {
    const StringRef Type = Names.type(code().Variables[Params[I]].Type,
                                      Sizes.empty() ? Width::Full : Sizes[I]);
    if (Dimensions.empty() || Dimensions[I].empty())
      return Type.str();
    std::string Text = Type.rtrim("[]").str();
    for (const CDimension &Each : Dimensions[I])
      Text += "[" + Each.text(NameOf, Names.primitive(Primitive::Length)) + "]";
    return Text;
  };
  for (auto [I, V] : enumerate(Params)) {
    Out << (I == 0 ? "(" : ", ") << (HideUnused ? binder(V) : variable(V))
        << storageText(code().Variables[V].Stored);
    const bool IsLast = I + 1 == Params.size();
    // Types are named and declared in the order in which they are asked for.
    const std::string Type = TypeOf(I);
    if (IsLast || TypeOf(I + 1) != Type)
      Out << ": " << Type << (IsLast ? ")" : "");
  }
}

void FunctionText::writeLeave(const BlockEnd &End) {
  if (code().IsControl) {
    Out << "exit " << code().Branches[End.Branch].Name;
    return writeValues(End.Test.Args);
  }
  Out << "return";
  const Atom Value = End.Test.Args[0];
  if (Value.isConstant() && code().resultType() == UnitType)
    return;
  Out << ' ';
  writeValue(Value);
}

} // namespace floey::printer
