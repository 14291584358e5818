// The C++ side of versus_boost.py: nanoseconds, evaluations and value for each of ten closures.

#include <algorithm>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>

template <class F>
void time(F f, double lower, double upper) {
    using Rule = boost::math::quadrature::gauss_kronrod<double, 31>;
    using Clock = std::chrono::steady_clock;
    const int calls = 2000;
    volatile double a = lower, b = upper, value = 0;
    double least = INFINITY;
    for (int round = 0; round < 20; ++round) {
        auto start = Clock::now();
        for (int call = 0; call < calls; ++call) value = Rule::integrate(f, a, b, 15, 1e-12);
        least = std::min(least, std::chrono::duration<double, std::nano>(Clock::now() - start).count() / calls);
    }
    int evaluations = 0;
    Rule::integrate([&](double x) { return ++evaluations, f(x); }, a, b, 15, 1e-12);
    std::printf("%f %d %.17g\n", least, evaluations, value);
}

int main() {
    using namespace std;
    time([](double x) { return 4 / (1 + x * x); }, 0, 1);
    time([](double x) { return x * log(1 + x); }, 0, 1);
    time([](double x) { return exp(x) * cos(x); }, 0, 1);
    time([](double x) { return x * x * atan(x); }, 0, 1);
    time([](double x) { return exp(-x * x); }, 0, 3);
    time([](double x) { return 1 / (exp(x) - 1); }, 1.5, 2);
    time([](double x) { return sqrt(1 + x * x * x * x); }, 0, 1);
    time([](double x) { return 1 / (1 + 25 * x * x); }, -1, 1);
    time([](double x) { return sin(x + exp(x)); }, 0, 3);
    time([](double x) { return x * sin(x) / (1 + cos(x) * cos(x)); }, 0, M_PI);
}
