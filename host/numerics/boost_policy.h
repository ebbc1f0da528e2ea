// How spall calls Boost.Math: in double, and without exceptions.
#pragma once

#include <boost/math/policies/policy.hpp>

namespace spall {

namespace policies = boost::math::policies;
using QuietPolicy = policies::policy<
    policies::promote_double<false>, policies::domain_error<policies::ignore_error>,
    policies::pole_error<policies::ignore_error>, policies::overflow_error<policies::ignore_error>,
    policies::evaluation_error<policies::ignore_error>, policies::rounding_error<policies::ignore_error>>;
inline const QuietPolicy kQuiet;

}  // namespace spall
