#include "Extent.h"

#include "../Vocabulary.h"

#include "llvm/ADT/StringExtras.h"

#include <numeric>

using namespace llvm;

namespace floey::fuzz {

Extent Extent::ofSize(unsigned Which) {
  Extent Size;
  Size.Factors[Which] = 1;
  return Size;
}

Extent Extent::operator+(const Extent &Other) const {
  Extent Sum = *this;
  for (size_t I = 0; I < Factors.size(); ++I)
    Sum.Factors[I] += Other.Factors[I];
  Sum.Constant += Other.Constant;
  return Sum;
}

std::string Extent::spelling() const {
  SmallVector<std::string> Terms;
  for (size_t I = 0; I < Factors.size(); ++I)
    Terms.append(Factors[I], SizeNames[I]);
  return Terms.empty() ? itostr(Constant) : plus(join(Terms, " + "), Constant);
}

int Extent::valueAt(const Sizes &Given) const {
  return std::inner_product(Factors.begin(), Factors.end(), Given.begin(),
                            Constant);
}

void Dimension::include(const Extent &Needed) {
  int &Most = Constants.emplace(Needed.Factors, Needed.Constant).first->second;
  Most = std::max(Most, Needed.Constant);
}

void Dimension::include(const Dimension &Other) {
  for (const auto &[Factors, Constant] : Other.Constants)
    include(Extent{Factors, Constant});
}

std::string Dimension::spelling() const {
  std::string Greatest;
  for (const auto &[Factors, Constant] : Constants) {
    const std::string One = Extent{Factors, Constant}.spelling();
    Greatest = Greatest.empty() ? One : applied({"max", Greatest, One});
  }
  return Greatest.empty() ? "0" : Greatest;
}

int Dimension::valueAt(const Sizes &Given) const {
  int Greatest = 0;
  for (const auto &[Factors, Constant] : Constants)
    Greatest = std::max(Greatest, Extent{Factors, Constant}.valueAt(Given));
  return Greatest;
}

std::string plus(const std::string &Term, int Offset) {
  if (Offset == 0)
    return Term;
  return text({Term, Offset < 0 ? " - " : " + ", itostr(std::abs(Offset))});
}

} // namespace floey::fuzz
