using System.Runtime.CompilerServices;
using Bppc.Numerics;

namespace Bppc.Stochastic.Annealing;

/// <summary>The Shannon rate and its inverse. Series take over where adding 1 would lose a low SINR's digits.</summary>
internal static class Nats
{
    private const double SeriesBelow = 1e-5;

    [MethodImpl(Simd.Inline)]
    public static double Of(double sinr) => sinr < SeriesBelow ? sinr * (1 - (sinr / 2)) : Math.Log(1 + sinr);

    [MethodImpl(Simd.Inline)]
    public static double Sinr(double rate) => rate < SeriesBelow ? rate * (1 + (rate / 2)) : Math.Exp(rate) - 1;
}
