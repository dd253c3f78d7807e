#include "Symbols.h"

#include "LoweredText.h"

#include "floey/Basic/ValueText.h"
#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <cmath>

using namespace llvm;

namespace floey::printer {

Symbols::Symbols(const Module &M)
    : M(M), Types(M.Types.size()), FunctionNames(M.Functions.size()),
      ArrayNames(M.Arrays.size()) {
  findShownTypes();
  for (TypeId Type :
       {IntType, RealType, CharType, StringType, BoolType, UnitType})
    mention(Type);
  Mentioned.clear();
  for (Width Size : {Width::I8, Width::U8, Width::I16, Width::U16, Width::I32,
                     Width::U32, Width::Single})
    TypeTable.claim(sizedTypeName(Size));
  Types[AddressType].Name = "@Address";
  for (const TypeInfo &Type : drop_begin(M.Types, FirstDeclaredType))
    ++Instances[Type.Name];
  nameFunctions();
  for (auto [Value, Name] : M.ConstantNames)
    if (!isNamed(Value))
      ConstantNames[Value.key()] = ConstantTable.claim(Name);
  for (auto [Id, A] : M.Arrays.entries())
    if (A.Owner == NoId)
      ArrayNames[Id] = ArrayTable.claim(A.Name);
}

void Symbols::findShownTypes() {
  std::vector<TypeId> Work;
  for (auto [Id, F] : M.Functions.entries()) {
    if (Id == M.Main) {
      Work.push_back(F.resultType());
      for (VarId V : F.params())
        Work.push_back(F.Variables[V].Type);
    }
    const FlowGraph Graph(F);
    for (BlockId B : Graph.order())
      for (const Decision &D : F.Blocks[B].Run)
        if (D.Op.Code == Opcode::Primitive && showsValues(D.Op.primitive()))
          for (Atom A : D.Args)
            Work.push_back(M.typeOf(F, A));
  }
  IsShown.resize(M.Types.size());
  while (!Work.empty()) {
    const TypeId Type = Work.back();
    Work.pop_back();
    if (IsShown[Type])
      continue;
    IsShown[Type] = true;
    for (const Constructor &C : M.Types[Type].Constructors)
      append_range(Work, C.Fields);
    if (M.isArray(Type))
      Work.push_back(M.Types[Type].Sequence.Element);
  }
}

void Symbols::nameFunctions() {
  // The linker knows these by name, so they choose first.
  for (auto [Id, F] : M.Functions.entries())
    if (F.isExtern()) {
      FunctionTable.claim(F.Name);
      FunctionNames[Id] = F.Name;
    }
  // An export's name in C need not be one that Floey allows.
  for (const bool IsUpper : {false, true})
    for (auto [Id, F] : M.Functions.entries())
      if (F.Link == Linkage::Export && isUpper(F.Name[0]) == IsUpper)
        FunctionNames[Id] =
            FunctionTable.claim(((IsUpper ? "_" : "") + F.Name).str());
  for (const PrimitiveInfo &Info : allPrimitives()) {
    const bool IsHidden = is_contained(FunctionNames, Info.Spelling);
    const StringRef Claimed = FunctionTable.claim(
        ((IsHidden ? StringRef(BuiltinPrefix) : "") + Info.Spelling).str());
    PrimitiveNames.push_back(IsHidden ? Claimed : Info.Spelling);
  }
  auto Name = [&](FunctionId Id) {
    if (FunctionNames[Id].empty())
      FunctionNames[Id] = FunctionTable.claim(M.Functions[Id].Name);
  };
  if (M.Main != NoId)
    Name(M.Main);
  for (FunctionId Id : M.Functions.ids())
    Name(Id);
}

const Symbols::TypeNames &Symbols::mention(TypeId Type) {
  TypeNames &Names = Types[Type];
  if (!Names.Name.empty())
    return Names;
  const TypeInfo &Info = M.Types[Type];
  if (M.isArray(Type)) {
    const auto [Element, Rank, Size] = Info.Sequence;
    std::string Text = type(Element, Size).str();
    if (M.isArray(Element))
      Text = "(" + Text + ")";
    for (unsigned I = 0; I != Rank; ++I)
      Text += "[]";
    Names.Name = ArrayTypeNames.emplace_back(std::move(Text));
    return Names;
  }
  std::string Wanted = Info.Name.str();
  if (Instances.lookup(Info.Name) > 1)
    for (TypeId Argument : Info.Arguments)
      Wanted += M.Types[Argument].Name;
  Names.Name = TypeTable.claim(Wanted);
  for (const Constructor &C : Info.Constructors)
    Names.Constructors.push_back(ConstructorTable.claim(
        C.Name, IsShown[Type] ? NameTable::Style::Primes
                              : NameTable::Style::PrimesThenNumbers));
  Mentioned.push_back(Type);
  return Names;
}

StringRef Symbols::type(TypeId Type, Width Size) {
  return Size == Width::Full ? mention(Type).Name : sizedTypeName(Size);
}

StringRef Symbols::constructor(TypeId Type, int64_t Tag) {
  return mention(Type).Constructors[Tag];
}

void Symbols::enterFunction(const Function &F) {
  ArrayMarks.push_back(ArrayTable.mark());
  for (ArrayId A : F.LocalArrays)
    ArrayNames[A] = ArrayTable.claim(M.Arrays[A].Name);
}

void Symbols::leaveFunction() {
  ArrayTable.releaseTo(ArrayMarks.back());
  ArrayMarks.pop_back();
}

static std::string realLiteral(double Value) {
  if (std::isnan(Value))
    return "0.0/0.0";
  if (std::isinf(Value))
    return Value > 0 ? "1.0/0.0" : "-1.0/0.0";
  return formatReal(Value);
}

void Symbols::writeScalar(TypeId Type, int64_t Bits, raw_ostream &Out) {
  if (Type == IntType)
    Out << Bits;
  else if (Type == RealType)
    Out << realLiteral(std::bit_cast<double>(Bits));
  else if (Type == CharType)
    Out << formatChar(Bits);
  else if (Type == ArrayNameType)
    Out << array(ArrayId(Bits));
  else
    Out << constructor(Type, Bits);
}

void Symbols::writeConstant(Atom A, raw_ostream &Out) {
  if (isNamed(A))
    Out << ConstantNames.lookup(A.key());
  else
    writeLiteral(A, Out);
}

void Symbols::writeConstantDefinitions(raw_ostream &Out) {
  for (auto [Key, Name] : ConstantNames) {
    Out << "const " << Name << " = ";
    writeLiteral(Atom::fromKey(Key), Out);
    Out << '\n';
  }
}

void Symbols::writeLiteral(Atom A, raw_ostream &Out) {
  const Constant &C = M.constant(A);
  if (C.Type == StringType) {
    Out << formatString(C.Text);
    return;
  }
  if (M.isArray(C.Type)) {
    Out << "@empty";
    return;
  }
  writeScalar(C.Type, C.Bits, Out);
  if (C.Fields.empty())
    return;
  Out << '(';
  interleaveComma(C.Fields, Out,
                  [&](Atom Field) { writeConstant(Field, Out); });
  Out << ')';
}

void Symbols::writeTypeList(ArrayRef<TypeId> List, raw_ostream &Out,
                            ArrayRef<Storage> Stored) {
  if (List.empty())
    return;
  Out << '(';
  interleaveComma(seq(List.size()), Out, [&](size_t I) {
    Out << type(List[I]) << (Stored.empty() ? "" : storageText(Stored[I]));
  });
  Out << ')';
}

void Symbols::writeDataDeclarations(raw_ostream &Out) {
  // Fields mention further types while this runs.
  for (size_t Next = 0; Next < Mentioned.size();) {
    const TypeId Type = Mentioned[Next++];
    Out << "data " << type(Type) << " = ";
    ListSeparator Bar(" | ");
    for (auto [Tag, C] : enumerate(M.Types[Type].Constructors)) {
      Out << Bar << Types[Type].Constructors[Tag];
      writeTypeList(C.Fields, Out);
    }
    Out << '\n';
  }
}

} // namespace floey::printer
