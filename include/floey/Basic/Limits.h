// The stated limits of the front end. docs/limits.md explains each.

#ifndef FLOEY_BASIC_LIMITS_H
#define FLOEY_BASIC_LIMITS_H

#include <cstddef>
#include <cstdint>

namespace floey::limits {

/// All the files of one program together.
inline constexpr size_t SourceBytes = size_t{128} << 20;
/// Brackets, arms, loops, entries and definitions inside one another.
inline constexpr unsigned Nesting = 100'000;
/// Copies of polymorphic functions, and instances of polymorphic types.
inline constexpr unsigned Specialisations = 100'000;
/// Statements and operations in all those copies together.
inline constexpr size_t SpecialisedSize = 2'000'000;
/// Parameters of enclosing functions, counted at each call that hands them on.
inline constexpr size_t Captures = 5'000'000;
/// Variables that steps carry, counted on each path that hands them on.
inline constexpr size_t CarriedValues = 20'000'000;
/// Patterns looked at to find whether one set of arms covers every value.
inline constexpr size_t CoverageSteps = 20'000'000;
/// Elements of one top-level array.
inline constexpr uint64_t ArrayElements = uint64_t{1} << 32;
/// All the strings that constant expressions make.
inline constexpr size_t ComputedBytes = size_t{256} << 20;
/// Errors reported in one run.
inline constexpr unsigned Errors = 50;

} // namespace floey::limits

#endif
