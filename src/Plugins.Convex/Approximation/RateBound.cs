using System.Runtime.CompilerServices;
using Bppc.Numerics;

namespace Bppc.Convex;

/// <summary>The lower bound <c>alpha ln(SINR) + beta</c> on each link's rate, equation (8) of Matskani et al. Only the slopes matter to its maximiser.</summary>
internal sealed class RateBound(ActiveLinks links)
{
    /// <summary>No power falls under its cap times e to this, which keeps products of powers out of the slow denormal numbers.</summary>
    public const double LogFaintest = -230;

    // A link whose share of the slopes is under this has vanished.
    private const double Vanished = 1e-12;

    private double[] _slopes = [];

    /// <summary>Each link's weight times its alpha, scaled to sum 1.</summary>
    public ReadOnlySpan<double> Slopes => _slopes.AsSpan(0, links.Count);

    /// <summary>Sets every alpha to 1. False if no link has a weight.</summary>
    public bool StartAtHighSinr()
    {
        links.Weights.CopyTo(Buffers.Reserve(ref _slopes, links.Count));
        return Normalise();
    }

    /// <summary>Makes the bound exact at the powers last measured, and drops the links that have vanished there. False if no link has a rate.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Tighten()
    {
        ReadOnlySpan<double> weights = links.Weights, direct = links.Direct, powers = links.Powers, interference = links.Interference;
        for (var l = 0; l < weights.Length; l++)
        {
            var signal = direct[l] * powers[l];
            _slopes[l] = weights[l] * (signal / (signal + interference[l]));
        }

        if (!Normalise())
        {
            return false;
        }

        links.Drop(_slopes, Vanished);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private bool Normalise()
    {
        var sum = Kernels.Sum(Slopes);
        for (var l = 0; l < links.Count && sum > 0; l++)
        {
            _slopes[l] = double.MaxNative(_slopes[l] / sum, 1e-50);
        }

        return sum > 0;
    }
}
