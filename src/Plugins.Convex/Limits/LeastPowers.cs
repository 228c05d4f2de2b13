using System.Runtime.CompilerServices;
using Bppc.Numerics;

namespace Bppc.Convex;

/// <summary>
/// The least powers that give each link a target SINR. They meet every target exactly, so they solve a linear system, and any powers
/// that meet the targets are at least as high on every link (Foschini and Miljanic). Its matrix has a positive diagonal and no positive
/// entry off it, so elimination needs no pivoting, and the targets can be met exactly when every pivot is positive.
/// </summary>
internal sealed class LeastPowers(ActiveLinks links)
{
    private readonly PaddedMatrix _system = new();
    private int[] _on = [];

    /// <summary>Sets the links' powers for targets given over the SINR gap. False if no powers, however high, meet them.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Solve(ReadOnlySpan<double> targets, double factor = 1)
    {
        var on = Buffers.Reserve(ref _on, links.Count);
        var count = 0;
        for (var l = 0; l < on.Length; l++)
        {
            on[count] = l;
            count += targets[l] > 0 ? 1 : 0;
        }

        on = on[..count];
        links.Powers.Clear();
        return Build(on, targets, factor) && Eliminate() && Substitute(on);
    }

    // Row i reads: power i = the entry in column 0 + the entry in column k + 1 times power k. Only the pivots are differences.
    [MethodImpl(Simd.Hot)]
    private bool Build(ReadOnlySpan<int> on, ReadOnlySpan<double> targets, double factor)
    {
        var gains = ((LinkGains)links.Gains).Into;
        _system.Reset(on.Length, on.Length + 1);
        for (var i = 0; i < on.Length; i++)
        {
            var scale = factor * targets[on[i]] / links.Direct[on[i]];
            if (!double.IsFinite(scale))
            {
                return false;
            }

            _system[i, 0] = scale * links.Noise[on[i]];
            Kernels.Gather(scale, gains.Row(on[i]), on, _system.Row(i)[1..]);
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private bool Eliminate()
    {
        for (var last = _system.Rows - 1; last >= 0; last--)
        {
            var pivot = 1 - _system[last, last + 1];
            if (!(pivot > 0))
            {
                return false;
            }

            var source = _system.Row(last)[..(last + 1)];
            foreach (ref var entry in source)
            {
                entry /= pivot;
            }

            for (var row = 0; row < last; row++)
            {
                if (_system[row, last + 1] is var share and > 0)
                {
                    Kernels.AddScaled(share, source, _system.Row(row));
                }
            }
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private bool Substitute(ReadOnlySpan<int> on)
    {
        var powers = links.Powers;
        for (var i = 0; i < on.Length; i++)
        {
            var row = _system.Row(i);
            var power = row[0];
            for (var k = 0; k < i; k++)
            {
                power += row[k + 1] * powers[on[k]];
            }

            if (!double.IsFinite(powers[on[i]] = power))
            {
                return false;
            }
        }

        return true;
    }
}
